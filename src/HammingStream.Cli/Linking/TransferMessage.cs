using System.Buffers.Binary;
using System.Text;

namespace HammingStream.Cli.Linking;

/// <summary>The messages that move a file, as docs/transfer.md gives them. Each starts with its kind.</summary>
internal static class TransferMessage
{
    /// <summary>From the sender, with the length that it expects the file to have.</summary>
    public const byte Offer = (byte)'F';

    /// <summary>From the sender, with the file's next bytes.</summary>
    public const byte Data = (byte)'D';

    /// <summary>From the sender, with the CRC-32 of all the data.</summary>
    public const byte End = (byte)'E';

    /// <summary>The receiver's answer to <see cref="Offer"/>.</summary>
    public const byte Ready = (byte)'R';

    /// <summary>The receiver's answer to <see cref="End"/>.</summary>
    public const byte Stored = (byte)'S';

    /// <summary>From the receiver at any time, with its reason.</summary>
    public const byte Refusal = (byte)'X';

    /// <summary>The length of a message that holds a number, and so the least that a receiver must take.</summary>
    public const int LengthWithNumber = 1 + sizeof(uint);

    public const uint UnknownLength = uint.MaxValue;

    public static byte[] WithNumber(byte kind, uint number)
    {
        byte[] message = new byte[LengthWithNumber];
        message[0] = kind;
        BinaryPrimitives.WriteUInt32LittleEndian(message.AsSpan(1), number);
        return message;
    }

    /// <summary>Returns null if the message is not one of this kind.</summary>
    public static uint? NumberOf(byte[]? message, byte kind) =>
        message?.Length == LengthWithNumber && message[0] == kind
            ? BinaryPrimitives.ReadUInt32LittleEndian(message.AsSpan(1))
            : null;

    /// <summary>A refusal with as many whole characters of the reason as fit.</summary>
    public static byte[] RefusalFor(string reason, int longestMessage)
    {
        byte[] message = new byte[Math.Min(longestMessage, 1 + Encoding.UTF8.GetByteCount(reason))];
        message[0] = Refusal;
        _ = System.Text.Unicode.Utf8.FromUtf16(reason, message.AsSpan(1), out _, out int length);
        return message[..(1 + length)];
    }
}
