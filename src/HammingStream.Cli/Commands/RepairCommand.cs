using System.CommandLine;
using HammingStream.Cli.Files;
using HammingStream.Cli.Reporting;

namespace HammingStream.Cli.Commands;

internal sealed class RepairCommand : FileCommand
{
    private readonly OutputOptions _outputs;

    public RepairCommand()
        : base(
            "repair",
            "Rewrite each correctable framed FILE clean. A clean or an unrecoverable one is left untouched.",
            manyFiles: true,
            "hamming repair *.ham",
            "hamming repair -o copy.ham /media/old-disk/photos.tar.ham") => _outputs = new OutputOptions(this);

    protected override void Configure(ParseResult parsed, string[] paths) => _outputs.Configure(parsed, paths);

    protected override ExitStatus Process(Input input)
    {
        if (_outputs.Chosen is null && !input.IsStandard)
        {
            string outcome = RepairInPlace(input);
            if (!Quiet)
            {
                Terminal.Note($"{input.Name}: {outcome}");
            }

            return ExitStatus.Success;
        }

        using Output output = _outputs.Open(input, path => path, binary: true);
        Findings findings;
        using (ProgressBar.Start(input, output, Quiet))
        {
            findings = Reencode(input, output);
            output.Commit(durable: true);
        }

        Summarize(input, output, findings.IsClean ? null : findings.ToString());
        return ExitStatus.Success;
    }

    private static Findings Scan(Stream stream, Action<HammingDecodingStream> consume)
    {
        using var decoder = new HammingDecodingStream(stream, HammingOptions.Framed, leaveOpen: true);
        consume(decoder);
        return new Findings(decoder.CorrectedBits, decoder.DiscardedBytes);
    }

    private static void Drain(Stream decoder) => Transfer.Copy(decoder, Stream.Null);

    private static Findings Reencode(Input input, Output output) =>
        Scan(input.Stream, decoder => Transfer.Encode(decoder, output, HammingOptions.Framed, live: input.RegularFile is null));

    /// <summary>Flips the damaged bits back, which keeps the frames as they were written. Returns false if that is not enough.</summary>
    private static bool TryPatch(FileStream file, Output output)
    {
        var patcher = new BitPatcher(file, output);
        Scan(file, decoder =>
        {
            decoder.BitCorrected += (_, correction) => patcher.Flip(correction.EncodedBitOffset);
            Drain(decoder);
        });
        patcher.Finish();
        try
        {
            return Scan(output.ReadBack(), Drain).IsClean;
        }
        catch (InvalidDataException)
        {
            // Frames overlap where bytes were dropped, so a patch for one can spoil the next.
            return false;
        }
    }

    private string RepairInPlace(Input input)
    {
        FileStream file = input.RegularFile ?? throw new FileException(input.Name, "Only a regular file can be repaired in place. Name an output with -o.");
        (long, DateTime) before = (file.Length, File.GetLastWriteTimeUtc(file.SafeFileHandle));
        using ProgressBar? progress = ProgressBar.Start(input, output: null, Quiet);
        Findings findings = Scan(file, Drain);
        if (findings.IsClean)
        {
            return "clean, left as it is";
        }

        if (findings.StrayBytes == 0)
        {
            using Output patched = Restart();
            if (TryPatch(file, patched))
            {
                return Replace(patched);
            }
        }

        using Output reencoded = Restart();
        Reencode(input, reencoded);
        return Replace(reencoded);

        Output Restart()
        {
            file.Position = 0;
            return Output.Staged(input.Path, input, overwrite: true);
        }

        string Replace(Output output)
        {
            if (before != (file.Length, File.GetLastWriteTimeUtc(file.SafeFileHandle)) || FileStatus.Of(input.Path) != input.Status)
            {
                throw new FileException(input.Name, "The file changed during the repair, and was left alone. Try again when nothing is writing to it.");
            }

            output.Commit(durable: true);
            return $"repaired, {findings}";
        }
    }

    private sealed record Findings(long CorrectedBits, long StrayBytes)
    {
        public bool IsClean => CorrectedBits + StrayBytes == 0;

        public override string ToString() =>
            $"{Terminal.Count(CorrectedBits, "bit")} corrected{(StrayBytes > 0 ? $", {Terminal.Count(StrayBytes, "stray byte")} removed" : "")}";
    }
}
