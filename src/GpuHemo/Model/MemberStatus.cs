namespace GpuHemo.Model;

/// <summary>How a member's run ended. Results store these as 0, 1 and 2.</summary>
public enum MemberStatus
{
    /// <summary>It reached the periodic or steady state, or the end of its duration.</summary>
    Converged,

    /// <summary>It ran out of cycles. Its results are those of the last.</summary>
    NotConverged,

    /// <summary>Its parameters were out of range, or it broke down. Its results are NaN.</summary>
    Failed,
}
