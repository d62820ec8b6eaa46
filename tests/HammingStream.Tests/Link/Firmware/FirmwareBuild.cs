using System.Diagnostics;

namespace HammingStream.Tests;

/// <summary>The programs that .ci/firmware builds from the C end. Without them, their tests are skipped.</summary>
internal static class FirmwareBuild
{
    private static readonly string Folder = Environment.GetEnvironmentVariable("HAMMING_FIRMWARE");

    public static string ReasonToSkip => Folder is null ? "Needs the C end's builds. Run .ci/firmware." : null;

    public static string PathOf(string file) => Path.Join(Folder, file);

    /// <summary>The end of release 1.3.0 is left out where the clone has no history.</summary>
    public static bool Has(string file) => Folder is not null && File.Exists(PathOf(file));

    public static Process Start(string program, params string[] arguments) =>
        Process.Start(new ProcessStartInfo(PathOf(program), arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
        });
}

internal sealed class FirmwareTheoryAttribute : TheoryAttribute
{
    public FirmwareTheoryAttribute() => Skip = FirmwareBuild.ReasonToSkip;
}
