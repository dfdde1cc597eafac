global using GpuHemo.IO.Documents;
global using GpuHemo.Model;
global using GpuHemo.Studies;
