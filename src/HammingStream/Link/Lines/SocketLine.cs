using System.Net.Sockets;

namespace HammingStream.Link.Lines;

/// <summary>A socket, which is polled before each read. On Windows, a read that times out would spoil it.</summary>
internal sealed class SocketLine(Stream stream, Socket socket) : Line(stream)
{
    public override bool HasShortReads => true;

    // A subclass may keep bytes of its own, of which the socket knows nothing.
    public static Line? TryCreate(Stream stream) =>
        stream.GetType() == typeof(NetworkStream) && ((NetworkStream)stream).Socket is { } socket
            ? new SocketLine(stream, socket)
            : null;

    protected override int? ReadBlocking(byte[] buffer) =>
        socket.Poll(1000 * ReadMilliseconds, SelectMode.SelectRead) ? base.ReadBlocking(buffer) : null;
}
