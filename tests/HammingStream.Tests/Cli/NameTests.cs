namespace HammingStream.Tests;

/// <summary>Each script runs beside a file named in Latin-1, and one whose name has the U+FFFD that the runtime makes of that.</summary>
[Trait("Length", "Long")]
public class NameTests : ToolTest
{
    private const string SetUp = @"bad=$'caf\xe9'; twin=$'caf\xef\xbf\xbd'; mkdir d; cd d; echo bad > $bad; echo twin > $twin;";

    // The runtime could not remove the files either.
    private const string CleanUp = "; status=$?; cd \"$home\"; ls d | wc -l; cat d/$twin; rm -r d; exit $status";

    [LinuxTheory]
    [InlineData("hamming encode $bad", 2)]
    [InlineData("hamming x$bad", 2)]
    [InlineData("hamming encode ../data -o $bad", 2)]
    [InlineData("hamming verify --json $bad > /dev/null", 2)]
    [InlineData("hamming encode -f ../data -o $bad", 2)]
    [InlineData("hamming encode ../data --output=x$bad", 2)]
    [InlineData("ln -s $bad link; hamming encode link", 3)]
    [InlineData("ln -s x$bad link; hamming encode -f ../data -o link", 3)]
    [InlineData("mkdir x$bad; cd x$bad; echo > f; hamming encode f", 3)]
    public async Task A_path_that_is_not_UTF8_is_refused_and_no_other_file_is_taken_for_it(string script, int files)
    {
        Exit exit = await ExpectAsync(1, $"home=$PWD; {SetUp} {script} {CleanUp}");
        Assert.Contains("not valid UTF-8", exit.Errors);
        Assert.Equal($"{files}\ntwin\n", exit.Output);
    }

    [LinuxFact]
    public async Task The_other_files_are_still_done()
    {
        Exit exit = await ExpectAsync(1, $"home=$PWD; {SetUp} echo good > good; hamming encode -c * | hamming decode {CleanUp}");
        Assert.Contains("caf\uFFFD: The path is not valid UTF-8", exit.Errors);
        Assert.Equal("good\n3\ntwin\n", exit.Output);
    }
}
