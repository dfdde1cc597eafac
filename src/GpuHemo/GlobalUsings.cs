global using GpuHemo.Backends;
global using GpuHemo.Kernels.Lanes;
global using GpuHemo.Meshing;
global using GpuHemo.Model;
global using GpuHemo.Numerics;
