global using System.CommandLine;
global using GpuHemo.Cli.Terminal;
global using GpuHemo.IO;
global using GpuHemo.IO.Cases;
global using GpuHemo.IO.Storage;
global using GpuHemo.Model;
