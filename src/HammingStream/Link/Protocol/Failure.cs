using System.Globalization;
using HammingStream.Link.Packets;

namespace HammingStream.Link.Protocol;

/// <summary>Why a connection ended, in words for the user.</summary>
internal sealed record Failure(HammingLinkError Error, string Message, Exception? Cause = null)
{
    private const string PortAdvice =
        "Use 8 data bits, and turn off XON/XOFF, newline translation and Telnet mode, at both ends and in between.";

    public static Failure PeerRestarted { get; } = new(HammingLinkError.PeerRestarted, "The peer has restarted.");

    public static Failure PeerClosed { get; } = new(HammingLinkError.PeerClosed, "The peer has closed the link.");

    public static Failure Closed { get; } = new(HammingLinkError.Aborted, "This end has closed the connection.");

    public static Failure Aborted { get; } = new(HammingLinkError.Aborted, "This end has aborted the connection.");

    public static Failure WriteCutShort { get; } = new(
        HammingLinkError.Aborted,
        "A write was canceled or timed out after part of it was sent, so this end has aborted the connection.");

    public static Failure PeerStalled { get; } = new(
        HammingLinkError.TimedOut,
        "The link was closed while the peer was taking no data.");

    public static Failure LineEnded { get; } = new(HammingLinkError.LineFailed, "The line's stream has ended.");

    public static Failure NoPacketHeard { get; } = new(
        HammingLinkError.NoPacketHeard,
        "Bytes were heard, but no packet. Check that the peer runs a link, with the same baud rate and parity.");

    public static Failure OnlyEchoHeard { get; } = new(
        HammingLinkError.NoPacketHeard,
        "Only this end's own echo was heard, and no packet of a peer. Check that the peer is connected and running.");

    public static Failure NotHeardByPeer { get; } = new(
        HammingLinkError.NotHeardByPeer,
        "The peer was heard, but it does not hear this end. Check the sending wire. " + PortAdvice);

    public static Failure SpoiledOnTheWayOut { get; } = new(
        HammingLinkError.LineSpoilsBytes,
        "The line spoils bytes on their way to the peer. " + PortAdvice);

    public static Failure TestBytesNeverIntact { get; } = new(
        HammingLinkError.LineSpoilsBytes,
        "The peer was heard, but never without damage. The line is too noisy, or it spoils bytes. " + PortAdvice);

    public static Failure AckOfUnsentData { get; } = new(
        HammingLinkError.ProtocolViolation,
        "The peer acknowledged data that was never sent.");

    public static Failure UnusableLimits { get; } = new(
        HammingLinkError.ProtocolViolation,
        "The peer's limits on packets and messages are below the least that the protocol allows.");

    public static Failure LineFailed(Exception cause) =>
        new(HammingLinkError.LineFailed, $"The line failed: {cause.Message.TrimEnd('.')}.", cause);

    public static Failure NothingHeard(double timeout) => new(
        HammingLinkError.TimedOut,
        $"Nothing was heard in {Seconds(timeout)}. Check the port, the wiring, and that the peer is running.");

    public static Failure TimedOut(double timeout) =>
        new(HammingLinkError.TimedOut, $"The peer has not answered for {Seconds(timeout)}.");

    public static Failure DataStalled(double timeout) => new(
        HammingLinkError.TimedOut,
        $"The peer answers, but no data has reached it for {Seconds(timeout)}. The line may be too noisy, or swallow "
        + "a byte such as an escape character. If it drops bytes when a buffer is full, set the baud rate.");

    public static Failure WrongVersion(int version) => new(
        HammingLinkError.WrongVersion,
        $"The peer speaks version {version} of the link's protocol, and this end speaks version {Hello.CurrentVersion}.");

    public static Failure WrongMode(HammingLinkMode own, HammingLinkMode peer) => new(
        HammingLinkError.WrongMode,
        $"This end's mode is {own}, and the peer's is {peer}. Use FullDuplex at both, or one Primary and one Secondary.");

    public static Failure Spoiled(byte[] heard) => new(
        HammingLinkError.LineSpoilsBytes,
        $"The line spoils bytes: {BitConverter.ToString(Hello.TestBytes.ToArray())} keeps arriving as "
        + $"{BitConverter.ToString(heard)}. {PortAdvice}");

    public static Failure MessageTooLong(long length, int limit) => new(
        HammingLinkError.ProtocolViolation,
        $"The peer sent a message of {length} bytes, which is too long: "
        + (length > limit ? $"this end's MaxMessageSize is {limit}." : "there is no memory for it."));

    public HammingLinkException ToException(int unconfirmedMessages)
    {
        string fate = unconfirmedMessages switch
        {
            0 => "",
            1 => " The last message that was sent may not have arrived.",
            _ => $" The last {unconfirmedMessages} messages that were sent may not have arrived.",
        };
        return new HammingLinkException(Error, Message + fate, unconfirmedMessages, Cause);
    }

    private static string Seconds(double time) => time.ToString("0.### s", CultureInfo.InvariantCulture);
}
