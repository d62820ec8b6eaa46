using HammingStream.Formats.Framing;

namespace HammingStream.Tests;

[Trait("DiffersBy", "Runtime")]
public class FrameMemoryTests
{
    [Fact]
    public void Blocks_keep_their_content_in_whatever_order_others_come_and_go()
    {
        var random = new Random(1);
        var memory = new FrameMemory();
        var held = new List<(Block Block, byte Value)>();
        for (int step = 0; step < 5000; step++)
        {
            if (held.Count > 0 && random.Next(2) == 0)
            {
                int index = random.Next(held.Count);
                Assert.False(held[index].Block.Span.ContainsAnyExcept(held[index].Value));
                held[index].Block.Release();
                held.RemoveAt(index);
            }
            else
            {
                held.Add((memory.Rent(1 + random.Next(1 << random.Next(21))), (byte)step));
                held[^1].Block.Span.Fill((byte)step);
            }
        }
    }

    [Fact]
    public void The_log_gives_back_what_it_was_given_and_zeros_for_the_rest()
    {
        byte[] input = Sample.Bytes(100_000);
        var log = new InputLog(new FrameMemory());
        log.Append(10, input.AsSpan(10..40_000));
        log.Append(70_000, input.AsSpan(70_000..));
        byte[] copy = Sample.Bytes(input.Length, seed: 2);
        log.Copy(0, copy);
        Assert.Equal(input.Overwritten(0, new byte[10]).Overwritten(40_000, new byte[30_000]), copy);

        log.ForgetBefore(70_000);
        log.Copy(0, copy);
        Assert.Equal(input.Overwritten(0, new byte[70_000]), copy);
    }
}
