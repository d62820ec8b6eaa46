using HammingStream.Link.Packets;

namespace HammingStream.Link.Protocol;

/// <summary>Estimates the bit error rate of what this end receives, and says which code to ask the peer for.</summary>
internal sealed class NoiseMeter
{
    // The history fades when it holds this many bytes or flips.
    private const int BytesRemembered = 32 * 1024;
    private const int FlipsRemembered = 32;
    private const double KeptOnFading = 0.75;

    // The bit error rate above which each code, from Hamming(255,247) on, carries more than the one before it.
    private static readonly double[] Thresholds = [2e-5, 1.5e-4, 4e-4, 1.1e-3, 3.1e-3, 8.3e-3];

    private double _bytes;
    private double _flips;

    public long PacketsReceived { get; private set; }

    public long CorrectedBits { get; private set; }

    public double BitErrorRate => _flips / (8 * Math.Max(_bytes, 1));

    public HammingLinkCode WantedCode { get; private set; }

    public void Add(int packetLength, Corrections corrections, Verdict verdict)
    {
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

        WantedCode = CodeFor(cautiousRate: (_flips + 0.5) / (8 * _bytes));
    }

    // Half a flip is added to the rate, so that a line counts as clean only after a few kilobytes.
    private static HammingLinkCode CodeFor(double cautiousRate)
    {
        HammingLinkCode code = HammingLinkCode.None;
        while (code < Ladder.Strongest && cautiousRate > Thresholds[(int)code])
        {
            code++;
        }

        return code;
    }
}
