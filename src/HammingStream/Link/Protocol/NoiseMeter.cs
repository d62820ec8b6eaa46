using HammingStream.Link.Packets;

namespace HammingStream.Link.Protocol;

/// <summary>Estimates the noise in what this end receives, and says which code to ask the peer for.</summary>
/// <remarks>
/// A damaged packet shows only the least that the noise can be. So when packets suddenly begin to be damaged, the meter
/// is alarmed: it forgets what it knew, and asks for the strongest code until it has measured a few short packets.
/// </remarks>
internal sealed class NoiseMeter
{
    // Packets that are sent in answer to an alarm are no longer than the first, and the second is enough of them.
    private const int LongestSample = 128;
    private const int BytesSampled = 160;

    // Wrong bytes are counted, not bits: a burst needs no stronger a code than as many lone flips would.
    // A burst brings about four at once, so it takes four times the evidence to show that their rate has changed.
    private readonly RateEstimator _errors = new(bytesRemembered: 32 * 1024, eventsRemembered: 256, surprise: 28);
    private readonly RateEstimator _slips = new(bytesRemembered: 64 * 1024, eventsRemembered: 64, surprise: 7);
    private readonly RateEstimator _damagedPackets = new(bytesRemembered: 64 * 1024, eventsRemembered: 16, surprise: 6);

    private bool _wasLastDamaged;
    private int _bytesToSample;

    /// <summary>Whether both ends have Reed–Solomon.</summary>
    public bool MayAskForReedSolomon { get; set; }

    /// <summary>Whether the noise has jumped since this end last sent a packet, which the peer should hear.</summary>
    public bool HasNews { get; set; }

    public long PacketsReceived { get; private set; }

    public long CorrectedBits { get; private set; }

    public double BitErrorRate => _errors.Rate / 8;

    /// <summary>The best code of the ladder for what this end hears.</summary>
    public HammingLinkCode LadderCode { get; private set; }

    public HammingLinkCode WantedCode =>
        MayAskForReedSolomon && IsNoisy && !IsAlarmed ? HammingLinkCode.ReedSolomon : LadderCode;

    public NoiseReport Report => NoiseReport.FromRates(_errors.CautiousRate, _slips.Rate);

    private bool IsAlarmed => _bytesToSample > 0;

    private bool IsNoisy => _errors.HasHappenedLately || _slips.HasHappenedLately;

    public void Add(int packetLength, Corrections corrections, Verdict verdict)
    {
        bool isDamaged = verdict != Verdict.Good;
        if (isDamaged && SuggestsOverflow(corrections))
        {
            return;
        }

        if (!isDamaged)
        {
            PacketsReceived++;
            CorrectedBits += corrections.Bits;
        }

        if (!IsAlarmed)
        {
            Watch(packetLength, corrections, isDamaged);
        }
        else if (packetLength <= LongestSample || !isDamaged)
        {
            Count(packetLength, corrections, isDamaged);
            _bytesToSample -= packetLength;
            HasNews |= !IsAlarmed;
        }

        _wasLastDamaged = isDamaged;
        HasNews |= IsAlarmed && isDamaged;
        LadderCode = IsAlarmed ? Ladder.Strongest : Ladder.BestFor(_errors.CautiousRate / 8);
    }

    // Noise that slips several bytes in one packet makes wrong bytes too. A full buffer does not, and no code helps there.
    private bool SuggestsOverflow(Corrections corrections) => corrections is { Bytes: 0, Slips: > 1 } && !_errors.HasHappenedLately;

    private void Watch(int packetLength, Corrections corrections, bool isDamaged)
    {
        bool hasDamageJumped = _damagedPackets.Add(packetLength, isDamaged ? 1 : 0);
        bool hasNoiseJumped = Count(packetLength, corrections, isDamaged);
        HasNews |= hasNoiseJumped;

        // One packet with little sign of noise may have met a lone burst.
        if (isDamaged && (hasNoiseJumped || (hasDamageJumped && _wasLastDamaged)))
        {
            _errors.Forget();
            _slips.Forget();
            _bytesToSample = BytesSampled;
        }
    }

    /// <summary>Returns true if the noise has jumped.</summary>
    private bool Count(int packetLength, Corrections corrections, bool isDamaged)
    {
        bool haveSlipsJumped = _slips.Add(packetLength, corrections.Slips);
        if (isDamaged && corrections is { Bytes: 0, Slips: > 0 })
        {
            // A packet that a slip ruined says nothing of wrong bytes.
            return haveSlipsJumped;
        }

        // In a damaged packet, at least one more byte was wrong than was found.
        return _errors.Add(packetLength, corrections.Bytes + (isDamaged ? 1 : 0)) || haveSlipsJumped;
    }
}
