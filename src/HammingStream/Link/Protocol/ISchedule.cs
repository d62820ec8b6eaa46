using HammingStream.Link.Packets;

namespace HammingStream.Link.Protocol;

internal enum PacketKind
{
    Hello,

    /// <summary>Data, and any acknowledgement that is owed.</summary>
    Data,

    /// <summary>An acknowledgement alone.</summary>
    Ack,

    /// <summary>An acknowledgement and a number. The answer shows that the peer is there, and what was lost.</summary>
    Probe,

    /// <summary>A probe that also ends this end's turn.</summary>
    HandOver,

    /// <summary>A last acknowledgement, and word that this end has gone.</summary>
    Close,
}

/// <summary>What to send next, and the earliest time to send it.</summary>
internal readonly record struct Plan(PacketKind Kind, double Time)
{
    public static Plan Nothing { get; } = new(default, double.PositiveInfinity);

    public static Plan AtOnce(PacketKind kind) => new(kind, double.NegativeInfinity);

    public Plan NoSoonerThan(double time) => this with { Time = Math.Max(Time, time) };
}

/// <summary>What a connection has to say, or is waiting for.</summary>
internal readonly record struct Needs(
    bool IsConnecting,
    bool IsClosing,
    bool OwesHello,
    bool OwesAck,
    bool CanSendData,
    bool AwaitsPeer,
    bool HasLostLately,
    int BytesInFlight);

/// <summary>A packet that has just been written, and when its last byte will have left.</summary>
internal readonly record struct SentPacket(PacketKind Kind, byte? Number, int Length, double EndsAt);

/// <summary>Decides when an end may send, and what. This is all that differs between full and half duplex.</summary>
internal interface ISchedule
{
    /// <summary>Whether the last probe has gone unanswered.</summary>
    bool HasMissedAnswer { get; }

    Plan Next(Needs needs);

    void NoteSent(SentPacket sent, double now);

    /// <summary>Notes bytes that have arrived, and whether a packet was under way before them.</summary>
    void NoteBytes(ReadOnlySpan<byte> bytes, bool isInPacket, double now);

    /// <summary>Notes a hello from another end, and whether this end was connected before it.</summary>
    void NoteHello(bool wasConnected, double now);

    /// <summary>Notes a good packet from the peer, and its length on the line.</summary>
    void NotePacket(in Packet packet, int length, double now);
}
