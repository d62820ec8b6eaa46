using System.Diagnostics;
using System.Net.Security;
using System.Net.Sockets;

namespace HammingStream.Link.Lines;

/// <summary>A serial port, or any other stream with a timeout, which is read with a short one.</summary>
/// <remarks>
/// A port's asynchronous read will not do. On Windows it sets a timeout that the CH340's driver takes for zero, and
/// then throws. On Mono it outlives the port, and goes on with whichever file gets the port's descriptor next.
/// </remarks>
internal sealed class PortLine : Line
{
    // A write outlives Mono's port too. There, this is how long it may make no progress.
    private const int UnixWriteMilliseconds = 500;

    // ERROR_TIMEOUT, with which version 7 of System.IO.Ports tells of a timeout on some of Windows' ports.
    private const int WindowsTimeout = unchecked((int)0x800705B4);

    private readonly int _usersReadTimeout;
    private readonly int? _usersWriteTimeout;

    private PortLine(Stream stream)
        : base(stream)
    {
        _usersReadTimeout = stream.ReadTimeout;
        stream.ReadTimeout = ReadMilliseconds;
        if (IsRuntimePort && Environment.OSVersion.Platform != PlatformID.Win32NT)
        {
            _usersWriteTimeout = stream.WriteTimeout;
            stream.WriteTimeout = UnixWriteMilliseconds;
        }
    }

    public override bool MayHaveResetPeer => Namespace.EndsWith(".IO.Ports", StringComparison.Ordinal);

    public override bool NeedsFlush => !IsRuntimePort;

    public override bool HasShortReads => true;

    // The library does not reference System.IO.Ports, whose stream is an internal type in any case.
    private bool IsRuntimePort => Namespace == "System.IO.Ports";

    private string Namespace => Stream.GetType().Namespace ?? "";

    public static Line? TryCreate(Stream stream)
    {
        // The network's streams, such as TLS and QUIC, may be of no more use after a timeout.
        bool isNetwork = stream is NetworkStream or AuthenticatedStream || stream.GetType().Namespace == "System.Net.Quic";
        try
        {
            return stream.CanTimeout && !isNetwork ? new PortLine(stream) : null;
        }
        catch (Exception exception) when (exception is InvalidOperationException or NotSupportedException)
        {
            // It has a timeout that cannot be set.
            return null;
        }
    }

    public override void Restore()
    {
        Stream.ReadTimeout = _usersReadTimeout;
        if (_usersWriteTimeout is { } writeTimeout)
        {
            Stream.WriteTimeout = writeTimeout;
        }
    }

    // Some ports tell of a timeout by returning 0, and some by an IOException. The end or the fault of a port shows
    // at once, if not in this read then in the next. But the runtime's port on Unix tells of a fault only once.
    protected override int? ReadBlocking(byte[] buffer)
    {
        long start = Stopwatch.GetTimestamp();
        bool HasWaited() => Stopwatch.GetElapsedTime(start).TotalMilliseconds >= ReadMilliseconds / 2;
        try
        {
            int? count = base.ReadBlocking(buffer);
            return count == 0 && HasWaited() ? null : count;
        }
        catch (TimeoutException) when (HasWaited())
        {
            return null;
        }
        catch (IOException exception) when (HasWaited() && (!IsRuntimePort || exception.HResult == WindowsTimeout))
        {
            return null;
        }
    }
}
