using System.Diagnostics;

namespace HammingStream.Tests;

[Trait("Length", "Long")]
public class EncodeDecodeTests : ToolTest
{
    [LinuxTheory]
    [InlineData("a name")]
    [InlineData("résumé 日本")]
    [InlineData("-dash")]
    [InlineData("@at")]
    public async Task A_file_round_trips_with_its_permissions_and_time(string name)
    {
        Exit exit = await ExpectAsync(0, $"""
            set -e; n='{name}'; cp data "./$n"; chmod 640 "./$n"; touch -d @1000000000 "./$n"
            hamming encode -- "$n"; rm "./$n"; hamming decode -- "$n.ham"; stat -c '%a %Y' "./$n.ham" "./$n"
            """);
        Assert.Equal("640 1000000000\n640 1000000000\n", exit.Output);
        Wire.AssertSame(Archived, Files[$"{name}.ham"]);
        Wire.AssertSame(Data, Files[name]);
    }

    [LinuxFact]
    public async Task A_file_of_many_blocks_is_written_in_order_from_a_file_or_a_pipe()
    {
        byte[] large = Files["large"] = Sample.Bytes(9_000_001);
        await ExpectAsync(0, "hamming encode large && cat large | hamming encode -o piped.ham && cmp large.ham piped.ham && hamming decode piped.ham");
        Wire.AssertSame(Wire.Encode(large, HammingOptions.Archive), Files["large.ham"]);
        Wire.AssertSame(large, Files["piped"]);
    }

    [LinuxFact]
    public async Task Options_ignore_case_and_sizes_take_units()
    {
        await ExpectAsync(0, """
            hamming encode --frame-size 1K -o a data && hamming encode --frame-size=1mib -o b data &&
            hamming encode --format PACKED --code Matlab -c data > c && hamming decode --format packed --code MATLAB - < c > d
            """);
        Wire.AssertSame(Wire.Encode(Data, Wire.Frames(1024)), Files["a"]);
        Wire.AssertSame(Wire.Encode(Data, Wire.Frames(1 << 20)), Files["b"]);
        Wire.AssertSame(Wire.Encode(Data, new HammingOptions { Code = HammingCode.Matlab }), Files["c"]);
        Wire.AssertSame(Data, Files["d"]);
    }

    [LinuxFact]
    public async Task A_pipeline_through_noise_comes_out_whole_and_quiet()
    {
        Exit exit = await ExpectAsync(0, "cat data | hamming encode | LC_ALL=de_DE.UTF-8 hamming noise -q --ber 0.00005 | hamming decode -q > out");
        Wire.AssertSame(Data, Files["out"]);
        Assert.DoesNotContain("hamming", exit.Errors);
    }

    [LinuxFact]
    public async Task Each_line_of_a_live_pipeline_comes_out_before_the_next_goes_in()
    {
        Process pipeline = Start("hamming encode | hamming decode");
        foreach (string line in new[] { "one", "two", "three" })
        {
            await pipeline.StandardInput.WriteLineAsync(line);
            Assert.Equal(line, await pipeline.StandardOutput.ReadLineAsync().WaitAsync(Sample.Patience));
        }

        pipeline.StandardInput.Close();
        Assert.Equal(new Exit(0, "", ""), await Folder.FinishAsync(pipeline));
    }

    [LinuxFact]
    public async Task Several_files_and_several_runs_join_on_standard_output()
    {
        await ExpectAsync(0, "{ hamming encode -c data data; hamming encode -o /dev/stdout data; } > out && hamming encode < /dev/null >> out");
        Wire.Decode(Files["out"]).AssertWhole([.. Data, .. Data, .. Data]);
    }

    [LinuxFact]
    public async Task Salvage_keeps_its_output_lists_the_ranges_and_exits_2()
    {
        Files["bad.ham"] = Ruined;
        Assert.Contains("lost 65536 bytes at offset 65536", (await ExpectAsync(2, "hamming decode -q --salvage bad.ham")).Errors);
        Wire.AssertSame(Data, Files["bad"].Overwritten(65536, Data.AsSpan(65536, 65536)));
    }

    [LinuxFact]
    public async Task It_goes_on_after_a_bad_file_and_returns_the_worst_status()
    {
        (Files["bad.ham"], Files["good.ham"]) = (Ruined, Noisy);
        Assert.Contains("3 bits corrected", (await ExpectAsync(2, "hamming decode bad.ham missing.ham good.ham")).Errors);
        Assert.Equal(["bad.ham", "data", "data.ham", "good", "good.ham"], Files.Names);
    }
}
