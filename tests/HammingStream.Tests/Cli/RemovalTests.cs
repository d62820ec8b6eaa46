namespace HammingStream.Tests;

[Trait("Length", "Long")]
public class RemovalTests : ToolTest
{
    [LinuxFact]
    public async Task An_input_goes_once_its_output_is_whole()
    {
        await ExpectAsync(0, "hamming encode -f --rm data && test ! -e data && hamming -d --rm data.ham");
        Assert.Equal(["data"], Files.Names);
        Wire.AssertSame(Data, Files["data"]);
    }

    [LinuxTheory]
    [InlineData(0, "encode --rm -k data -o out", "")]
    [InlineData(0, "verify -k data.ham", "")]
    [InlineData(0, "encode --rm -c data > out", "Not removed")]
    [InlineData(0, "encode --rm data -o /dev/null", "Not removed")]
    [InlineData(1, "encode --rm data", "Already exists")]
    [InlineData(2, "decode --rm ruined.ham", "--salvage")]
    [InlineData(2, "decode --rm --salvage ruined.ham", "Not removed")]
    public async Task Otherwise_it_stays(int status, string arguments, string phrase)
    {
        Files["ruined.ham"] = Ruined;
        Assert.Contains(phrase, (await ExpectAsync(status, $"hamming {arguments}")).Errors);
        Assert.Superset(new HashSet<string> { "data", "data.ham", "ruined.ham" }, Files.Names.ToHashSet());
    }

    [LinuxFact]
    public async Task A_link_is_removed_and_not_its_target()
    {
        Exit exit = await ExpectAsync(0, "ln -s data link; hamming encode -q --rm link");
        Assert.StartsWith("hamming: warning: link: Removed a symbolic link to data.", exit.Errors);
        Assert.Equal(["data", "data.ham", "link.ham"], Files.Names);
    }
}
