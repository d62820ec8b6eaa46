using System.IO.Hashing;

namespace HammingStream.Tests;

/// <summary>Both formats a bit at a time, written from the format pages and sharing no code with the library.</summary>
internal static class Reference
{
    /// <summary>By how much the size of a frame of version 3 is more than its data length.</summary>
    public const int LaterExtra = 6;

    public static readonly byte[] DefaultRows = [0b0111000, 0b1010100, 0b1100010, 0b1110001];

    public static int Codeword(byte[] rows, int nibble) => Enumerable.Range(0, 4).Aggregate(0, (word, row) => word ^ (((nibble >> (3 - row)) & 1) * rows[row]));

    public static byte[] Pack(byte[] rows, byte[] data)
    {
        byte[] packed = new byte[((14 * data.Length) + 7) / 8];
        for (int word = 0; word < 2 * data.Length; word++)
        {
            int codeword = Codeword(rows, (data[word / 2] >> (word % 2 == 0 ? 4 : 0)) & 15);
            for (int bit = 0; bit < 7; bit++)
            {
                SetBit(packed, (7 * word) + bit, (codeword >> (6 - bit)) & 1);
            }
        }

        return packed;
    }

    public static (byte[] Data, long Corrections) Unpack(byte[] rows, byte[] packed)
    {
        int[] codewords = [.. Enumerable.Range(0, 16).Select(nibble => Codeword(rows, nibble))];
        byte[] data = new byte[packed.Length * 8 / 14];
        long corrections = 0;
        for (int index = 0; index < 2 * data.Length; index++)
        {
            int word = Enumerable.Range(7 * index, 7).Aggregate(0, (value, bit) => (value << 1) | GetBit(packed, bit));
            int nearest = Array.FindIndex(codewords, codeword => int.PopCount(codeword ^ word) <= 1);
            corrections += codewords[nearest] == word ? 0 : 1;
            data[index / 2] |= (byte)(nearest << (index % 2 == 0 ? 4 : 0));
        }

        return (data, corrections);
    }

    public static int PlaneLength(int size) => (size + 18 + 3) / 4;

    /// <summary>The length of a stream's first frame.</summary>
    public static int FrameLength(int dataLength) => 18 + (7 * PlaneLength(dataLength));

    public static int LaterFrameLength(int dataLength) => FrameLength(dataLength + LaterExtra);

    /// <summary>Where a frame starts in a stream whose frames all hold the same amount of data.</summary>
    public static int FrameStart(int index, int dataLength) =>
        index == 0 ? 0 : FrameLength(dataLength) + ((index - 1) * LaterFrameLength(dataLength));

    /// <summary>Where in a frame one bit of a codeword is. Nibbles count from the start of the body.</summary>
    public static long WireBit(int dataLength, int nibble, int plane)
    {
        int length = PlaneLength(dataLength);
        return (8L * (9 + (plane * length) + (nibble / 2 % length))) + (nibble / 2 / length) + (nibble % 2 * 4);
    }

    public static byte[] Delimiter(bool trailer, int dataLength)
    {
        int word = (trailer ? 0xE00000 : 0) | dataLength;
        return [.. BigEndian((ulong)word ^ 0x48414D, 3), .. BigEndian((ulong)word ^ 0xB26E1B, 3), .. BigEndian((ulong)word ^ 0x1DD7E4, 3)];
    }

    /// <summary>A frame, by default in the version that the encoder would use.</summary>
    public static byte[] Frame(byte[] data, bool first, bool last, long offset, ref ulong previousCrc, int? version = null)
    {
        version ??= first ? 1 : 3;
        int size = data.Length + (version == 3 ? LaterExtra : 0);
        int fill = (4 * PlaneLength(size)) - 18 - size;
        byte flags = (byte)((version << 4) | (first ? 8 : 0) | (last ? 4 : 0) | fill);
        byte[] body = [flags, .. BigEndian((ulong)offset, 5), .. BigEndian(previousCrc, version == 3 ? 8 : 2), .. data];
        body = [.. body, .. BigEndian(XxHash3.HashToUInt64(body), 8)[..(2 + fill)]];
        return Seal(body, size, size, out previousCrc);
    }

    /// <summary>Adds the CRC to a body, and spreads it into planes between delimiters with the given lengths.</summary>
    public static byte[] Seal(byte[] body, int headerLength, int trailerLength, out ulong crc)
    {
        int length = PlaneLength(headerLength);
        crc = Crc([.. BigEndian((ulong)length, 4), .. body]);
        body = [.. body, .. BigEndian(crc, 8)];

        byte[] frame = [.. Delimiter(false, headerLength), .. new byte[7 * length], .. Delimiter(true, trailerLength)];
        for (int nibble = 0; nibble < 2 * body.Length; nibble++)
        {
            int codeword = Codeword(DefaultRows, (body[nibble / 2] >> (nibble % 2 == 0 ? 4 : 0)) & 15);
            for (int plane = 0; plane < 7; plane++)
            {
                SetBit(frame, WireBit(headerLength, nibble, plane), (codeword >> (6 - plane)) & 1);
            }
        }

        return frame;
    }

    /// <summary>The frames of a whole stream, cut at the given lengths.</summary>
    public static byte[][] Frames(byte[] data, params int[] lengths) => FramesIn(version: null, data, lengths);

    /// <summary>The same with every frame in one version.</summary>
    public static byte[][] FramesIn(int? version, byte[] data, params int[] lengths)
    {
        byte[][] frames = new byte[lengths.Length][];
        ulong crc = 0;
        int offset = 0;
        for (int index = 0; index < lengths.Length; index++)
        {
            byte[] part = data[offset..(offset + lengths[index])];
            frames[index] = Frame(part, first: index == 0, last: index == lengths.Length - 1, offset, ref crc, version);
            offset += part.Length;
        }

        return frames;
    }

    public static ulong Crc(byte[] message)
    {
        ulong crc = 0;
        for (int bit = 0; bit < 8 * message.Length; bit++)
        {
            crc = (crc << 1) ^ ((int)(crc >> 63) != GetBit(message, bit) ? 0x42F0E1EBA9EA3693UL : 0);
        }

        return crc;
    }

    public static byte[] BigEndian(ulong value, int length) => [.. Enumerable.Range(1, length).Select(index => (byte)(value >> (8 * (length - index))))];

    private static int GetBit(byte[] bytes, int bit) => (bytes[bit / 8] >> (7 - (bit % 8))) & 1;

    private static void SetBit(byte[] bytes, long bit, int value) => bytes[bit / 8] |= (byte)(value << (7 - (int)(bit % 8)));
}
