using HammingStream.Link.Packets;

namespace HammingStream.Link.Protocol;

/// <summary>
/// Tells a line that spoils certain bytes from one that is only noisy, by the test bytes of each hello before they are
/// corrected. Noise lets them through now and then, and does not change them in the same way time after time.
/// </summary>
internal sealed class LineTest
{
    /// <summary>Noise alone does this less than once in a million handshakes, at any error rate.</summary>
    public const int RepeatsThatProveSpoiling = 4;

    // An end that waits alone hears its own hellos all day, and noise would in the end spoil four of them alike.
    private const int IntactHellosThatClearSuspicion = 8;

    private int _repeats;
    private int _intactHellos;

    /// <summary>Whether the test bytes have once come from the peer unchanged.</summary>
    public bool HasPassed { get; private set; }

    public bool HasFailed => !HasPassed && _repeats >= RepeatsThatProveSpoiling;

    /// <summary>The last test bytes that were wrong.</summary>
    public byte[] Spoiled { get; private set; } = [];

    /// <param name="heard">The test bytes as they arrived.</param>
    /// <param name="isFromPeer">Whether the hello is known to be the peer's. An echo has not been all the way.</param>
    public void Add(ReadOnlySpan<byte> heard, bool isFromPeer)
    {
        if (heard.SequenceEqual(Hello.TestBytes))
        {
            HasPassed |= isFromPeer;
            _intactHellos++;
            _repeats = _intactHellos < IntactHellosThatClearSuspicion ? _repeats : 0;
            return;
        }

        _intactHellos = 0;
        if (heard.SequenceEqual(Spoiled))
        {
            _repeats++;
        }
        else
        {
            Spoiled = heard.ToArray();
            _repeats = 1;
        }
    }
}
