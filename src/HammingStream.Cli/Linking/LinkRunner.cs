using HammingStream.Cli.Platform;

namespace HammingStream.Cli.Linking;

/// <summary>Opens a line, runs some work on a link over it, and puts the line back.</summary>
internal static class LinkRunner
{
    // The line, the input and the output can each block a thread, and the work must not wait for the pool to grow.
    private const int LeastThreads = 8;

    /// <returns>The link's last figures.</returns>
    /// <exception cref="FileException">The line or the link failed.</exception>
    public static HammingLinkStatistics Run(LineSettings line, HammingLinkOptions options, Func<HammingLink, Task> work)
    {
        Signals.IgnoreClosedPipe();
        ThreadPool.SetMinThreads(LeastThreads, LeastThreads);
        using Port? port = line.Port is null ? null : new Port(line);
        StandardLine? standard = port is null ? new StandardLine(line.Name) : null;
        try
        {
            Task<HammingLink> connecting = port is null ? standard!.ConnectAsync(options) : port.ConnectAsync(options);
            return RunAsync(connecting, line, work).GetAwaiter().GetResult();
        }
        catch (HammingLinkException failure)
        {
            throw new FileException(line.Name, Describe(failure));
        }
        finally
        {
            standard?.Release();
        }
    }

    /// <summary>
    /// Waits for receiving to end, unless the input fails first. A failed link is left for receiving to report, which
    /// it does after all that had arrived.
    /// </summary>
    public static async Task AwaitReceivingAsync(Task receiving, Task sending)
    {
        bool hasSendingEnded = await Task.WhenAny(receiving, sending) == sending;
        if (hasSendingEnded && sending.Exception?.InnerException is not HammingLinkException)
        {
            await sending;
        }

        await receiving;
    }

    public static string DescribeSilence(LineSettings line) =>
        $"The far end has not answered for {line.Patience.TotalSeconds} s.";

    /// <summary>The library's words, except where they speak of its messages or its options.</summary>
    private static string Describe(HammingLinkException failure) => failure.Error switch
    {
        HammingLinkError.PeerRestarted => "The far end has restarted.",
        HammingLinkError.PeerClosed => "The far end has given up.",
        HammingLinkError.WrongMode =>
            "The two ends' modes do not go together. Give no --mode, or primary at one end and secondary at the other.",
        HammingLinkError.LineFailed when failure.InnerException is FileException cause =>
            $"The port went away, and did not come back. {cause.Problem}",
        HammingLinkError.LineFailed when failure.InnerException is { } cause => $"{cause.Message.TrimEnd('.')}.",
        HammingLinkError.LineFailed => "The line was closed.",
        _ => failure.Message,
    };

    private static async Task<HammingLinkStatistics> RunAsync(
        Task<HammingLink> connecting, LineSettings line, Func<HammingLink, Task> work)
    {
        HammingLink link = await connecting;
        try
        {
            await work(link);
            return link.GetStatistics();
        }
        catch (HammingLinkException failure)
            when (failure.Error == HammingLinkError.TimedOut && link.GetStatistics().IsSilent)
        {
            throw new FileException(line.Name, DescribeSilence(line));
        }
        finally
        {
            // Work that succeeds has completed the link. Any other must not look complete to the far end.
            link.Abort();
            await link.DisposeAsync();
        }
    }
}
