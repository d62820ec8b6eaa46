namespace HammingStream.Tests;

[Trait("Length", "Long")]
public class NoiseSimulateTests : ToolTest
{
    [LinuxFact]
    public async Task Noise_flips_bits_at_the_rate_and_depends_only_on_the_seed()
    {
        await ExpectAsync(0, "hamming noise --ber 1e-2 --seed 5 data > a && cat data | hamming noise --ber 0.01 --seed 5 > b && hamming noise --ber 1e-2 data -o c");
        Wire.AssertSame(Files["a"], Files["b"]);
        Assert.NotEqual(Files["a"], Files["c"]);
        Assert.InRange(Data.Zip(Files["a"], (clean, noisy) => int.PopCount(clean ^ noisy)).Sum(), 15_500, 16_500);
    }

    [LinuxFact]
    public async Task A_burst_ruins_one_run_of_that_length()
    {
        await ExpectAsync(0, "cat data | hamming noise --burst 4k > out");
        byte[] noisy = Files["out"];
        int[] ruined = [.. Enumerable.Range(0, Data.Length).Where(index => noisy[index] != Data[index])];
        Assert.Equal(Enumerable.Range(ruined[0], 4096), ruined);
    }

    [LinuxTheory]
    [InlineData(200_000, 4096)]
    [InlineData(3_000_000, 2_000_000)]
    public async Task A_drop_leaves_out_one_run_of_that_length(int length, int drop)
    {
        byte[] data = Files["in"] = Sample.Bytes(length);
        await ExpectAsync(0, $"cat in | hamming noise --drop {drop} > out");
        Wire.AssertSame(data.Without(data.AsSpan().CommonPrefixLength(Files["out"]), drop), Files["out"]);
    }

    [LinuxFact]
    public async Task Simulate_shows_that_only_an_archive_survives_heavy_noise_and_a_drop() => Assert.Matches(
        @"bytes still wrong( +[1-9][\d,]+){3} +0\n", (await ExpectAsync(0, "hamming simulate data --ber 3e-3 --drop 8k")).Output);

    [LinuxTheory]
    [InlineData("hamming simulate data --burst 4096")]
    [InlineData("cat data | hamming simulate --burst 4096")]
    public async Task Simulate_shows_that_only_frames_survive_a_burst(string script)
    {
        string output = (await ExpectAsync(0, script)).Output;
        Assert.Contains(HammingCode.InstructionSet, output);
        Assert.Matches(@"bytes sent +200,000 +350,000 +350,233 +4\d\d,\d+\n", output);
        Assert.Matches(@"bytes still wrong +4,096 +2,3\d\d +0 +0\n", output);
    }

    [LinuxFact]
    public async Task Simulate_counts_data_that_never_arrives_as_wrong() =>
        Assert.Matches(@"bytes still wrong +200,000 +200,000 +200,000 +200,000\n", (await ExpectAsync(0, "hamming simulate data --ber 1")).Output);
}
