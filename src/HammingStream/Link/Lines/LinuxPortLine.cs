#if NET
using System.Reflection;
using System.Runtime.InteropServices;

namespace HammingStream.Link.Lines;

/// <summary>A port of System.IO.Ports on Linux, which is read and written through its descriptor.</summary>
/// <remarks>
/// The port's own calls keep a thread waking a thousand times a second, time out only by way of the thread pool, and
/// lose bytes that arrive just as they do. No public member gives the descriptor. If a later version has not the
/// field, the port is a <see cref="PortLine"/>.
/// </remarks>
internal sealed class LinuxPortLine(Stream stream, SafeHandle handle) : Line(stream)
{
    private const short Readable = 1;
    private const short Writable = 4;
    private const int Interrupted = 4;
    private const int WouldBlock = 11;

    public override bool MayHaveResetPeer => true;

    public override bool NeedsFlush => false;

    public override bool HasShortReads => true;

    public static Line? TryCreate(Stream stream)
    {
        if (!OperatingSystem.IsLinux() || stream.GetType().Namespace != "System.IO.Ports")
        {
            return null;
        }

        FieldInfo? field = Type.GetType("System.IO.Ports.SerialStream, System.IO.Ports")
            ?.GetField("_handle", BindingFlags.Instance | BindingFlags.NonPublic);
        return field?.DeclaringType == stream.GetType() && field.GetValue(stream) is SafeHandle handle
            ? new LinuxPortLine(stream, handle)
            : null;
    }

    protected override int? ReadBlocking(byte[] buffer) =>
        IsReady(Readable) ? CountOf(read(handle, ref buffer[0], buffer.Length)) : null;

    protected override void WriteBlocking(ArraySegment<byte> packets, CancellationToken cancellationToken)
    {
        Span<byte> rest = packets;
        while (!rest.IsEmpty && !cancellationToken.IsCancellationRequested)
        {
            if (CountOf(write(handle, ref rest[0], rest.Length)) is { } count)
            {
                rest = rest[count..];
            }
            else
            {
                _ = IsReady(Writable);
            }
        }
    }

    /// <summary>Returns null if the call is to be made again. The descriptor does not block.</summary>
    private static int? CountOf(nint result)
    {
        if (result >= 0)
        {
            return (int)result;
        }

        int error = Marshal.GetLastPInvokeError();
        return error is WouldBlock or Interrupted ? null : throw new IOException(Marshal.GetPInvokeErrorMessage(error), error);
    }

    [DllImport("libc", SetLastError = true)]
    private static extern nint read(SafeHandle descriptor, ref byte buffer, nint count);

    [DllImport("libc", SetLastError = true)]
    private static extern nint write(SafeHandle descriptor, ref byte buffer, nint count);

    [DllImport("libc", SetLastError = true)]
    private static extern int poll(ref PollRequest request, nuint count, int timeout);

    // A poll takes no bytes, so it does no harm if the port is closed under it.
    private bool IsReady(short events)
    {
        ObjectDisposedException.ThrowIf(handle.IsClosed, Stream);
        var request = new PollRequest { Descriptor = (int)handle.DangerousGetHandle(), Events = events };
        return CountOf(poll(ref request, count: 1, ReadMilliseconds)) > 0;
    }

    // struct pollfd
    [StructLayout(LayoutKind.Sequential, Size = 8)]
    private struct PollRequest
    {
        public int Descriptor;
        public short Events;
    }
}
#endif
