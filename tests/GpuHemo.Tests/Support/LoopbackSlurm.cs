using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Runtime.Versioning;
using System.Security.Cryptography;

namespace GpuHemo.Tests.Support;

/// <summary>A private Slurm cluster of this one machine, bound to loopback, with all its files in a temporary folder.</summary>
[SupportedOSPlatform("linux")]
internal sealed class LoopbackSlurm : IDisposable
{
    private readonly string folder = Directory.CreateTempSubdirectory("slurm-").FullName;
    private readonly List<Process> daemons = [];

    public string Setting => $"SLURM_CONF={folder}/slurm.conf";

    public void Start()
    {
        string[] programs = [.. ((string[])["munged", "slurmctld", "slurmd", "sbatch"]).Select(name => Needs.Program(name))];
        File.WriteAllBytes($"{folder}/key", RandomNumberGenerator.GetBytes(128));
        File.SetUnixFileMode($"{folder}/key", UnixFileMode.UserRead);
        File.WriteAllText(
            $"{folder}/slurm.conf",
            $"""
            ClusterName=test
            SlurmctldHost=localhost(127.0.0.1)
            SlurmctldPort={FreePort()}
            SlurmdPort={FreePort()}
            SlurmUser={Environment.UserName}
            SlurmdUser={Environment.UserName}
            AuthInfo=socket={folder}/munge.socket
            CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
            ProctrackType=proctrack/linuxproc
            TaskPlugin=task/none
            MpiDefault=none
            MaxArraySize=2
            MailProg=/bin/true
            SchedulerParameters=sched_interval=1,batch_sched_delay=0
            SlurmdParameters=config_overrides
            StateSaveLocation={folder}/state
            SlurmdSpoolDir={folder}/spool
            SlurmctldPidFile={folder}/slurmctld.pid
            SlurmdPidFile={folder}/slurmd.pid
            NodeName=localhost NodeAddr=127.0.0.1 CPUs=1
            PartitionName=short Nodes=localhost Default=YES State=UP

            """
        );
        Launch(
            programs[0],
            "--foreground",
            "--force",
            $"--socket={folder}/munge.socket",
            $"--key-file={folder}/key",
            $"--pid-file={folder}/munge.pid",
            $"--seed-file={folder}/munge.seed"
        );
        Tool.WaitUntil(() => File.Exists($"{folder}/munge.socket"), "munge listens");
        Launch(programs[1], "-D", "-c");
        Launch(programs[2], "-D", "-N", "localhost");
        Tool.WaitUntil(() => Tool.Run("sinfo", ["--noheader", "--format=%t"], null, Setting).Output.Trim() == "idle", "the node is idle");
    }

    public string Call(string program, params string[] arguments) => Tool.Run(program, arguments, null, Setting).Succeeds().Output.Trim();

    public void WaitForAllJobs() => Tool.WaitUntil(() => Call("squeue", "--noheader").Length == 0, "the queue is empty");

    public void Dispose()
    {
        foreach (Process daemon in Enumerable.Reverse(daemons))
        {
            daemon.Kill(entireProcessTree: true);
            daemon.WaitForExit();
            daemon.Dispose();
        }
        Directory.Delete(folder, recursive: true);
    }

    private static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    private void Launch(string program, params string[] arguments)
    {
        daemons.Add(Tool.Start(program, arguments, folder, Setting));
        daemons[^1].BeginOutputReadLine();
        daemons[^1].BeginErrorReadLine();
    }
}
