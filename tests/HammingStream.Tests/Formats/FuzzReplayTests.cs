using HammingStream.Fuzz;

namespace HammingStream.Tests;

[Trait("DiffersBy", "Runtime")]
public class FuzzReplayTests
{
    [Fact]
    public void Random_scripts_and_past_findings_cause_only_InvalidDataException()
    {
        string[] findings = Directory.Exists("Data/Fuzz") ? Directory.GetFiles("Data/Fuzz") : [];
        IEnumerable<byte[]> scripts = findings.Select(File.ReadAllBytes).Concat(Enumerable.Range(0, 1500).Select(FuzzCase.RandomScript));
        Assert.All(scripts, script => Assert.Null(Record.Exception(() => FuzzCase.Run(script))));
    }

    [Fact]
    public void No_script_of_packets_makes_a_link_throw_spin_or_break_a_limit()
    {
        string[] findings = Directory.Exists("Data/Fuzz") ? Directory.GetFiles("Data/Fuzz") : [];
        IEnumerable<byte[]> scripts = findings.Select(File.ReadAllBytes).Concat(Enumerable.Range(0, 500).Select(seed => Sample.Bytes(800, seed)));
        Assert.All(scripts, script => Assert.Null(Record.Exception(() => LinkFuzzCase.Run(script))));
    }
}
