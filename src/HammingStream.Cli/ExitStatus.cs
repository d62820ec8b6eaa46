namespace HammingStream.Cli;

internal enum ExitStatus
{
    Success = 0,

    /// <summary>A usage or I/O error.</summary>
    Failure = 1,

    /// <summary>Input in the wrong format, or damage that cannot be recovered.</summary>
    BadData = 2,

    /// <summary>
    /// Only from verify: there is damage, and all of it can be corrected, or an original does not match.
    /// </summary>
    Correctable = 3,
}

internal static class ExitStatusExtensions
{
    private static readonly ExitStatus[] BestToWorst = [ExitStatus.Success, ExitStatus.Correctable, ExitStatus.Failure, ExitStatus.BadData];

    public static ExitStatus OrWorse(this ExitStatus status, ExitStatus other) =>
        Array.IndexOf(BestToWorst, other) > Array.IndexOf(BestToWorst, status) ? other : status;
}
