using HammingStream.Link.Protocol;
using HammingStream.LinkSimulation;

namespace HammingStream.Tests;

internal enum Load
{
    FromFirst,
    FromSecond,
    BothWays,
    NowAndThen,
}

/// <summary>One connection on one line, which must connect, keep delivering and never fail.</summary>
/// <param name="Seed">Decides the noise.</param>
/// <param name="Line">The line at first.</param>
/// <param name="Later">The line after a step in its noise or delay.</param>
/// <param name="Load">Who sends.</param>
/// <param name="BaudRates">What each .NET end is told. A C end always knows its port's.</param>
internal sealed record Trial(int Seed, LineModel Line, LineModel Later, Load Load, int?[] BaudRates)
{
    private const int LongestMessage = NativeEnd.MaxMessage;
    private const int MessagesToProveProgress = 8;

    // A message can take many round trips where only a few bytes get through in each.
    private const int TimeoutsToWaitForMessage = 5;

    public int TimeoutSeconds { get; init; }

    public int ConnectSeconds { get; init; }

    /// <summary>Returns what went wrong, or null.</summary>
    /// <param name="builds">For each side, the library of a C end, or null for .NET.</param>
    /// <param name="prepare">Sees the link before it starts.</param>
    public string Run(string[] builds, Action<EndPair> prepare = null)
    {
        var link = new EndPair(Line, Seed);
        for (int side = 0; side < 2; side++)
        {
            link.Ends[side] = NewEnd(builds[side], side, link.NextId());
            link.Ends[side].Messages = Messages.Mixed(LongestMessage, Seed + side);
        }

        try
        {
            prepare?.Invoke(link);
            bool hasPassed = link.Connect(ConnectSeconds) && KeepsDelivering(link) && KeepsDeliveringAfterStep(link);
            link.Check();
            string faults = string.Concat(link.Ends.Select(end => end.Fault));
            return hasPassed ? null : $"At {link.Now:F1} s, {link.Ends[0].Received.Count} and "
                + $"{link.Ends[1].Received.Count} messages had arrived. {faults}";
        }
        finally
        {
            link.Ends.OfType<NativeEnd>().ToList().ForEach(end => end.Dispose());
        }
    }

    public override string ToString() =>
        $"Seed {Seed}: {Line}, then {(Later == Line ? "the same" : Later)}, {Load}, told {BaudRates[0]}/{BaudRates[1]}";

    private static bool HasFailed(EndPair link) => !link.Ends[0].IsUp || !link.Ends[1].IsUp;

    private LineEnd NewEnd(string build, int side, uint id)
    {
        HammingLinkOptions options = EndPair.OptionsFor(Line, side) with
        {
            Timeout = TimeSpan.FromSeconds(TimeoutSeconds),
            ConnectTimeout = TimeSpan.FromSeconds(ConnectSeconds),
        };
        return build is null
            ? new SimulatedEnd(new LinkSettings(options with { BaudRate = BaudRates[side] }), id, startedAt: 0)
            : new NativeEnd(NativeLink.Load(build), options, id, startedAt: 0);
    }

    private bool KeepsDeliveringAfterStep(EndPair link)
    {
        link.Change(Later);
        return KeepsDelivering(link);
    }

    private bool KeepsDelivering(EndPair link)
    {
        int[] senders = Load switch { Load.FromFirst => [0], Load.FromSecond => [1], _ => [0, 1] };
        if (Load != Load.NowAndThen)
        {
            // Long enough to fill every buffer and window, and for all that was on its way to arrive.
            Array.ForEach(senders, side => link.Ends[side].MessagesToSend = int.MaxValue);
            link.RunUntil(() => HasFailed(link), Math.Min(10_000 * Line.WireByteTime, 30) + (6 * link.Model.Delay));
        }

        for (int count = 0; count < MessagesToProveProgress; count++)
        {
            int sender = senders[count % senders.Length];
            if (Load == Load.NowAndThen)
            {
                link.Run(seconds: 0.3 * count);
                link.Ends[sender].MessagesToSend++;
            }

            List<byte[]> received = link.Ends[1 - sender].Received;
            double patience = TimeoutsToWaitForMessage * TimeoutSeconds;
            int before = received.Count;
            if (!link.RunUntil(() => received.Count > before || HasFailed(link), patience) || HasFailed(link))
            {
                return false;
            }
        }

        return true;
    }
}
