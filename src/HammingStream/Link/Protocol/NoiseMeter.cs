using HammingStream.Link.Packets;

namespace HammingStream.Link.Protocol;

/// <summary>Estimates the bit error rate of what this end receives, and says which code to ask the peer for.</summary>
internal sealed class NoiseMeter
{
    // The history fades when it holds this many bytes or flips.
    private const int BytesRemembered = 32 * 1024;
    private const int FlipsRemembered = 32;
    private const double KeptOnFading = 0.75;

    private double _bytes;
    private double _flips;

    public bool HasNews { get; set; }

    public long PacketsReceived { get; private set; }

    public long CorrectedBits { get; private set; }

    public double BitErrorRate => _flips / (8 * Math.Max(_bytes, 1));

    public HammingLinkCode WantedCode { get; private set; }

    public void Add(int packetLength, Corrections corrections, Verdict verdict)
    {
        if (verdict != Verdict.Good && corrections.Slips > 0)
        {
            return;
        }

        // Damaged bytes are counted, not bits: a burst needs no stronger a code than as many lone flips would.
        _bytes += packetLength;
        _flips += corrections.Bytes;
        if (verdict == Verdict.Good)
        {
            PacketsReceived++;
            CorrectedBits += corrections.Bits;
        }
        else
        {
            // At least one more flip went uncorrected.
            _flips++;
        }

        while (_bytes > BytesRemembered || _flips > FlipsRemembered)
        {
            _bytes *= KeptOnFading;
            _flips *= KeptOnFading;
        }

        // Half a flip is added to the rate, so that a line counts as clean only after a few kilobytes.
        WantedCode = Ladder.BestFor((_flips + 0.5) / (8 * _bytes));
    }
}
