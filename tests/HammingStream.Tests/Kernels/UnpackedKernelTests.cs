using HammingStream.Code;
using HammingStream.Kernels.Unpacked;

namespace HammingStream.Tests;

[Trait("DiffersBy", "Kernel")]
public class UnpackedKernelTests
{
    // Long enough for the widest steps of every tier, with some left over.
    private const int Length = 203;

    private static readonly ByteCode[] ExtendedCodes = [ByteCode.Extended, ByteCode.Liquid84, ByteCode.Teletext];

    [Theory]
    [InlineData(0x11, ByteCode.Damaged)]
    [InlineData(0x10, ByteCode.Damaged | ByteCode.Corrected)]
    public void Decoding_stops_at_the_very_byte_that_has_a_flag(byte flips, byte stopFlags)
    {
        byte[] data = Sample.Bytes(Length);
        foreach (UnpackedKernel kernel in ExtendedCodes.Select(code => new UnpackedKernel(code)))
        {
            for (int place = 0; place < 2 * Length; place++)
            {
                byte[] wire = Encode(kernel, data);
                wire[place] ^= flips;
                byte[] decoded = new byte[Length];

                int count = kernel.Decode(wire, decoded, stopFlags, out long corrections);

                Assert.Equal(place / 2, count);
                Assert.Equal(0, corrections);
                Wire.AssertSame(data[..count], decoded.AsSpan(0, count));
            }
        }
    }

    [Fact]
    public void A_flip_in_every_wire_byte_is_corrected_and_counted()
    {
        byte[] data = Sample.Bytes(Length);
        foreach (UnpackedKernel kernel in ExtendedCodes.Select(code => new UnpackedKernel(code)))
        {
            byte[] wire = [.. Encode(kernel, data).Select((value, index) => (byte)(value ^ (1 << (index % 8))))];
            byte[] decoded = new byte[Length];

            Assert.Equal(Length, kernel.Decode(wire, decoded, ByteCode.Damaged, out long corrections));

            Assert.Equal(wire.Length, corrections);
            Assert.Equal(data, decoded);
        }
    }

    // The widest tier corrects 16,256 wire bytes after an error, and then goes back to checking.
    [Theory]
    [InlineData(1)]
    [InlineData(97)]
    [InlineData(8_150)]
    [InlineData(16_300)]
    public void Flips_at_any_spacing_are_corrected_up_to_the_damage_after_them(int spacing)
    {
        const int DamagedByte = 40_001;
        byte[] data = Sample.Bytes(DamagedByte + Length);
        foreach (UnpackedKernel kernel in ExtendedCodes.Select(code => new UnpackedKernel(code)))
        {
            byte[] wire = Encode(kernel, data);
            int flips = 0;
            for (int place = 0; place < 2 * DamagedByte; place += spacing)
            {
                wire[place] ^= (byte)(1 << (flips % 8));
                flips++;
            }

            wire[2 * DamagedByte] ^= 0x11;
            byte[] decoded = new byte[data.Length];

            Assert.Equal(DamagedByte, kernel.Decode(wire, decoded, ByteCode.Damaged, out long corrections));

            Assert.Equal(flips, corrections);
            Wire.AssertSame(data[..DamagedByte], decoded.AsSpan(0, DamagedByte));
        }
    }

    private static byte[] Encode(UnpackedKernel kernel, byte[] data)
    {
        byte[] wire = new byte[2 * data.Length];
        kernel.Encode(data, wire);
        return wire;
    }
}
