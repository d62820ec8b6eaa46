using System.IO.Hashing;
using System.Runtime.InteropServices;
using HammingStream.Kernels.Framed;

namespace HammingStream.Tests;

[Trait("DiffersBy", "Kernel")]
public class FramedKernelTests
{
    [LinuxTheory]
    [InlineData(true)]
    [InlineData(false)]
    public void Planes_of_every_length_correct_one_whole_plane_between_guard_pages(bool end)
    {
        using GuardedMemory bodies = new(), wires = new();
        for (int length = 1; length < 300; length++)
        {
            byte[] data = Sample.Bytes(4 * length);
            Span<byte> body = bodies.Against(end, data), planes = wires.Against(end, 7 * length);
            PlaneKernel.Encode(body, planes);
            foreach (ref byte value in planes.Slice(length % 7 * length, length))
            {
                value ^= 0xFF;
            }

            body.Clear();
            Assert.Equal(8 * length, PlaneKernel.Decode(planes, body));
            Wire.AssertSame(data, body);
        }
    }

    [LinuxTheory]
    [InlineData(true)]
    [InlineData(false)]
    public void The_failures_show_the_flips_of_any_one_plane_between_guard_pages(bool end)
    {
        using GuardedMemory results = new(), wires = new();
        for (int length = 1; length < 300; length++)
        {
            Span<byte> failures = results.Against(end, length), planes = wires.Against(end, 7 * length);
            PlaneKernel.Encode(Sample.Bytes(4 * length), planes);
            byte[] flips = Sample.Bytes(length, seed: length);
            for (int column = 0; column < length; column++)
            {
                planes[(length % 7 * length) + column] ^= flips[column];
            }

            PlaneKernel.GetFailures(planes, failures);
            Wire.AssertSame(flips, failures);
        }
    }

    [LinuxTheory]
    [InlineData(1)]
    [InlineData(9)]
    public void Decoding_lists_each_corrected_column_once_and_within_its_room(int oneIn)
    {
        using GuardedMemory lists = new();
        var random = new Random(oneIn);
        for (int length = 1; length < 300; length++)
        {
            byte[] planes = new byte[7 * length];
            int[] flipped = [.. Enumerable.Range(0, length).Where(_ => random.Next(oneIn) == 0)];
            foreach (int column in flipped)
            {
                planes[(random.Next(7) * length) + column] = (byte)random.Next(1, 256);
            }

            Span<int> columns = MemoryMarshal.Cast<byte, int>(lists.Against(end: true, sizeof(int) * length));
            PlaneKernel.Decode(planes, new byte[4 * length], columns, out int listed);
            Assert.Equal(flipped, columns[..listed].ToArray());
        }
    }

    [LinuxTheory]
    [InlineData(true)]
    [InlineData(false)]
    public void The_search_finds_a_triple_at_every_place_between_guard_pages(bool end)
    {
        using GuardedMemory memory = new();
        byte[] masks = [1, 2, 3, 4, 5, 6, 7, 8, 9];
        for (int length = 0; length < 150; length++)
        {
            Assert.Equal(-1, TripleKernel.IndexOf(memory.Against(end, new byte[length]), masks));
            for (int place = 0; place + 9 <= length; place++)
            {
                Assert.Equal(place, TripleKernel.IndexOf(memory.Against(end, new byte[length].Overwritten(place, masks)), masks));
            }
        }
    }

    [LinuxFact]
    public void The_wide_hash_matches_the_runtimes()
    {
        using GuardedMemory memory = new();
        foreach (int length in Enumerable.Range(1000, 1200).Append(65_536))
        {
            byte[] message = Sample.Bytes(length, length);
            Assert.Equal(XxHash3.HashToUInt64(message), HashKernel.Compute(memory.Against(end: length % 2 == 0, message)));
        }
    }

    [LinuxTheory]
    [InlineData(4, 2)]
    [InlineData(0, 0)]
    [InlineData(64, 64)]
    public void One_pass_gives_the_same_hash_and_CRC_as_two_wherever_it_is_used(int before, int after)
    {
        using GuardedMemory memory = new();
        bool isUsed = HashKernel.TryComputeWithCrc(new byte[65_536], start: 0, length: 65_536, out _, out _);
        foreach (int length in Enumerable.Range(4096, 1100).Append(65_536))
        {
            byte[] message = Sample.Bytes(length, length);
            Span<byte> guarded = memory.Against(end: length % 2 == 0, message);
            int hashedLength = length - before - after;
            Assert.Equal(isUsed, HashKernel.TryComputeWithCrc(guarded, before, hashedLength, out ulong hash, out ulong crc));
            if (isUsed)
            {
                Assert.Equal(XxHash3.HashToUInt64(guarded[before..^after]), hash);
                Assert.Equal(Crc64.HashToUInt64(message), crc);
            }
        }
    }

    [LinuxTheory]
    [InlineData(true)]
    [InlineData(false)]
    public void The_sliced_CRC_matches_the_bitwise_one(bool end)
    {
        using GuardedMemory memory = new();
        foreach (int length in Enumerable.Range(0, 100).Append(65_536))
        {
            byte[] message = Sample.Bytes(length, length);
            Assert.Equal(Reference.Crc(message), PortableCrcKernel.Compute(memory.Against(end, message)));
        }
    }

    [LinuxFact]
    public void The_folded_CRC_matches_the_bitwise_one()
    {
        using GuardedMemory memory = new();
        Assert.Equal(0x6C40DF5F0B497347UL, Reference.Crc("123456789"u8.ToArray()));
        for (int length = 1000; length < 1600; length++)
        {
            byte[] message = Sample.Bytes(length, length);
            Assert.Equal(Reference.Crc(message), CrcKernel.Compute(memory.Against(end: true, message)));
        }
    }
}
