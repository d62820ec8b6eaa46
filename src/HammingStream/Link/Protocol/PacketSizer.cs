namespace HammingStream.Link.Protocol;

/// <summary>Chooses how much data to put in a packet, from how often packets have lately been lost.</summary>
/// <remarks>
/// With H bytes of overhead, and one loss in N bytes, a packet of L bytes wastes about H/L + L/N of the line.
/// That is least where L is the square root of H times N.
/// </remarks>
internal sealed class PacketSizer
{
    private const int Overhead = 12;
    private const int LeastLength = 16;

    // The history fades when it holds this many bytes or losses.
    private const int BytesRemembered = 64 * 1024;
    private const int LossesRemembered = 16;
    private const double KeptOnFading = 0.75;

    private readonly int[] _lengths = new int[byte.MaxValue + 1];

    // Until there is a history, this one makes packets of about 100 bytes.
    private double _bytes = 450;
    private double _losses = 0.5;

    public int BestLength
    {
        get
        {
            double bytesPerLoss = _bytes / Math.Max(_losses, 0.1);
            return Math.Max((int)Math.Sqrt(Overhead * bytesPerLoss) - (Overhead / 2), LeastLength);
        }
    }

    public bool HasLostLately => _losses > 0.5;

    public void NoteSent(int bytes)
    {
        _bytes += bytes;
        if (_bytes > BytesRemembered || _losses > LossesRemembered)
        {
            _bytes *= KeptOnFading;
            _losses *= KeptOnFading;
        }
    }

    public void NoteLoss() => _losses++;

    public void NoteSent(byte number, int dataLength) => _lengths[number] = dataLength;

    public void NoteFate(byte number, bool hasArrived)
    {
        NoteSent(_lengths[number]);
        _losses += hasArrived ? 0 : 1;
    }
}
