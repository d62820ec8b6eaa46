#if NET
using System.Collections.Concurrent;
using System.Diagnostics.Metrics;

namespace HammingStream.Link;

/// <summary>One link's statistics, as instruments of the meter "HammingStream.Link".</summary>
/// <remarks>The instruments are observable: nothing is counted or copied until a listener asks.</remarks>
internal sealed class LinkMeter : IDisposable
{
    private static readonly Meter Meter = new("HammingStream.Link");

    // A number is used again when its link has been disposed, so that the tags stay few.
    private static readonly ConcurrentDictionary<int, LinkMeter> ByNumber = new();

    private static readonly Counter[] Counters =
    [
        new("packets.sent", "{packet}", "Packets sent, of every kind", figures => figures.PacketsSent),
        new("packets.repeated", "{packet}", "Packets that carried data again", figures => figures.PacketsRepeated),
        new("packets.received", "{packet}", "Packets that arrived good or corrected", figures => figures.PacketsReceived),
        new("packets.damaged", "{packet}", "Packets that could not be corrected", figures => figures.DamagedPackets),
        new("bits.corrected", "{bit}", "Bits corrected in the packets received", figures => figures.CorrectedBits),
        new("bytes.stray", "By", "Bytes that belonged to no packet", figures => figures.StrayBytes),
        new("bytes.confirmed", "By", "Bytes of messages that the peer has confirmed", figures => figures.ConfirmedBytes),
    ];

    private readonly StateLock _state;
    private readonly Func<HammingLinkStatistics> _getStatistics;
    private readonly long[] _earlierCounts = new long[Counters.Length];
    private readonly int _number = 1;

    static LinkMeter()
    {
        foreach (int index in Enumerable.Range(0, Counters.Length))
        {
            Counter counter = Counters[index];
            Meter.CreateObservableCounter(
                FullName(counter.Name), () => Observe(link => link.Total(index)), counter.Unit, counter.Description);
        }

        AddGauge("round_trip_time", "s", "The smoothed round trip", figures => figures.RoundTripTime.TotalSeconds);
        AddGauge("bit_error_rate", "1", "The share of bits lately received flipped", figures => figures.BitErrorRate);
        AddGauge("messages.unconfirmed", "{message}", "Messages not yet confirmed", figures => figures.UnconfirmedMessages);
        AddGauge("silent", "1", "1 while the peer does not answer", figures => figures.IsSilent ? 1 : 0);
        AddGauge("code.sending", "1", "The HammingLinkCode of what is sent", figures => (int)figures.SendingCode);
        AddGauge("code.receiving", "1", "The HammingLinkCode that is asked for", figures => (int)figures.ReceivingCode);
    }

    public LinkMeter(StateLock state, Func<HammingLinkStatistics> getStatistics)
    {
        _state = state;
        _getStatistics = getStatistics;
        while (!ByNumber.TryAdd(_number, this))
        {
            _number++;
        }
    }

    /// <summary>Keeps the counts of a connection that has been replaced, since a counter never falls. The lock must be held.</summary>
    public void AddEarlier(HammingLinkStatistics figures)
    {
        for (int index = 0; index < Counters.Length; index++)
        {
            _earlierCounts[index] += Counters[index].Read(figures);
        }
    }

    public void Dispose() => ByNumber.TryRemove(_number, out _);

    private static string FullName(string name) => $"hammingstream.link.{name}";

    private static void AddGauge(string name, string unit, string description, Func<HammingLinkStatistics, double> read) =>
        Meter.CreateObservableGauge(FullName(name), () => Observe(link => read(link._getStatistics())), unit, description);

    private static IEnumerable<Measurement<T>> Observe<T>(Func<LinkMeter, T> read)
        where T : struct =>
        ByNumber.Select(link => new Measurement<T>(read(link.Value), new KeyValuePair<string, object?>("link", link.Key)));

    private long Total(int index)
    {
        lock (_state)
        {
            return _earlierCounts[index] + Counters[index].Read(_getStatistics());
        }
    }

    private sealed record Counter(string Name, string Unit, string Description, Func<HammingLinkStatistics, long> Read);
}
#endif
