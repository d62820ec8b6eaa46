using System.Runtime.CompilerServices;

namespace HammingStream.Cli;

/// <summary>
/// Has the runtime load and compile the codec on another core, while this one reads the command line and opens the
/// files. With a small file, each of the two takes far longer than the work itself.
/// </summary>
internal static class WarmUp
{
    // An archive of this much has rows that are long enough for the vector kernels.
    private const int SampleLength = 1000;

    /// <summary>Guesses the work from the first word. A wrong guess costs only the time that it would have saved.</summary>
    public static void Start(string[] arguments)
    {
        ThreadStart? work = arguments switch
        {
            ["encode", ..] => Encode,
            ["decode" or "verify" or "repair" or "-d" or "-dc" or "-t", ..] => Decode,

            // With no command, the tool encodes.
            [] or [['-', ..], ..] => Encode,
            [string first, ..] when File.Exists(first) => Encode,
            _ => null,
        };
        if (work is not null && RuntimeFeature.IsDynamicCodeCompiled && Environment.ProcessorCount > 1)
        {
            new Thread(work) { IsBackground = true }.Start();
        }
    }

    private static void Encode() => HammingEncoder.Encode(new byte[SampleLength], HammingOptions.Archive);

    // An empty archive, because the encoder's kernels would take as long to load as the whole decoder.
    private static void Decode() =>
        HammingDecoder.Decode(HammingEncoder.Encode([], HammingOptions.Archive), HammingOptions.Archive);
}
