using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using HammingStream.Code;

namespace HammingStream.Kernels.Packed;

/// <summary>The Packed kernel without vectors. It finishes whatever the wider kernels leave.</summary>
internal sealed unsafe class ScalarKernel
{
    private readonly CodeTables _code;
    private readonly ushort[] _encoded = new ushort[256];

    public ScalarKernel(CodeTables code)
    {
        _code = code;
        for (int value = 0; value < 256; value++)
        {
            _encoded[value] = (ushort)code.EncodeByte(value);
        }
    }

    [MethodImpl(Compile.Loop)]
    public void Encode(byte* source, byte* destination, nint groups)
    {
        fixed (ushort* encoded = _encoded)
        {
            // One wide store is faster than two narrow ones. The next group overwrites its eighth byte.
            for (; groups > 1; groups--, source += 4, destination += 7)
            {
                BinaryPrimitives.WriteUInt64BigEndian(new Span<byte>(destination, 8), EncodeGroup(encoded, source));
            }

            if (groups == 1)
            {
                ulong bits = EncodeGroup(encoded, source);
                BinaryPrimitives.WriteUInt32BigEndian(new Span<byte>(destination, 4), (uint)(bits >> 32));
                BinaryPrimitives.WriteUInt32BigEndian(new Span<byte>(destination + 3, 4), (uint)(bits >> 8));
            }
        }
    }

    [MethodImpl(Compile.Loop)]
    public void Decode<TLog>(byte* source, byte* destination, nint groups, ref long corrections, ref TLog hits)
        where TLog : struct, IHitLog
    {
        TLog log = hits;
        long count = 0;
        fixed (byte* decoded = _code.Decoded)
        {
            for (; groups > 0; groups--, source += 7, destination += 4)
            {
                // Two overlapping loads cover the seven bytes: four codewords lead the first and end the second.
                uint front = BinaryPrimitives.ReadUInt32BigEndian(new ReadOnlySpan<byte>(source, 4)) >> 4;
                uint back = BinaryPrimitives.ReadUInt32BigEndian(new ReadOnlySpan<byte>(source + 3, 4));
                uint high = LookUp(decoded, front >> 7, back >> 7);
                uint low = LookUp(decoded, front, back);
                BinaryPrimitives.WriteUInt32LittleEndian(new Span<byte>(destination, 4), (high & 0xF0F0F0F0) | ((low >> 4) & 0x0F0F0F0F));
                count += (((high & 0x01010101) + (low & 0x01010101)) * 0x01010101) >> 24;
                log.Note(destination, ((high | low) & 0x01010101) == 0 ? 0UL : 1UL);
            }
        }

        corrections += count;
        hits = log;
    }

    /// <summary>The bits in which a group differs from the encoding of its data, the first sent being the highest.</summary>
    public ulong FlipsIn(ReadOnlySpan<byte> received, ReadOnlySpan<byte> data)
    {
        ulong front = BinaryPrimitives.ReadUInt32BigEndian(received);
        ulong back = BinaryPrimitives.ReadUInt32BigEndian(received[3..]);
        fixed (ushort* encoded = _encoded)
        fixed (byte* source = data[..4])
        {
            return ((front << 32) | (back << 8)) ^ EncodeGroup(encoded, source);
        }
    }

    [MethodImpl(Compile.Inline)]
    private static ulong EncodeGroup(ushort* encoded, byte* source) =>
        ((ulong)encoded[source[0]] << 50) | ((ulong)encoded[source[1]] << 36) | ((ulong)encoded[source[2]] << 22) | ((ulong)encoded[source[3]] << 8);

    /// <summary>The entries for the words at bits 14 and 0 of each half, a byte each.</summary>
    [MethodImpl(Compile.Inline)]
    private static uint LookUp(byte* decoded, uint front, uint back) =>
        (uint)(decoded[(front >> 14) & 0x7F] | (decoded[front & 0x7F] << 8) | (decoded[(back >> 14) & 0x7F] << 16) | (decoded[back & 0x7F] << 24));
}
