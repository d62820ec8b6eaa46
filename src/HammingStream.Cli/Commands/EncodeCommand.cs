using System.CommandLine;
using HammingStream.Cli.Files;
using HammingStream.Cli.Platform;
using HammingStream.Cli.Reporting;

namespace HammingStream.Cli.Commands;

internal sealed class EncodeCommand : FileCommand
{
    private readonly Option<bool> _update = Values.Flag(
        "--update",
        "Encode only the files that are new or have changed. If one may have rotted instead, keep its old .ham as "
            + "FILE.ham.~1~, unless -f is given.");

    private readonly OutputOptions _outputs;
    private readonly RemovalOptions _removal;
    private readonly FormatOptions _formats;
    private FormatRequest _request = new(Options: null, NamesParity: false);
    private bool _updates;

    public EncodeCommand()
        : base(
            "encode",
            "Protect each FILE as FILE.ham, keeping the input.",
            manyFiles: true,
            "hamming encode photos.tar",
            "hamming encode --update -r photos",
            "tar c photos | zstd | hamming encode -o photos.tar.zst.ham",
            "hamming encode -cf --format packed --code matlab samples.bin > /dev/ttyUSB0")
    {
        _outputs = new OutputOptions(this)
        {
            AdviceIfDefaultExists = "Use --update to encode only what has changed, or -o to name another.",
        };
        _removal = new RemovalOptions(this);
        _formats = new FormatOptions(this, encodes: true);
        Add(_update);
    }

    protected override bool MayHaveNothingToDo => true;

    protected override void Configure(ParseResult parsed, string[] paths)
    {
        _outputs.Configure(parsed, paths);
        _removal.Configure(parsed);
        _request = _formats.ReadForEncoding(parsed);
        _updates = parsed.GetValue(_update);
        _outputs.ReplacesEncodedFiles = _updates;
        if (_updates && (_outputs.Chosen == Input.Standard || paths.Contains(Input.Standard)))
        {
            throw new UsageException(
                "--update compares the times of two files, so it cannot use standard input or output.");
        }

        if (_request.Options?.Format == HammingFormat.Packed && _outputs.Chosen is not null && paths.Length > 1)
        {
            throw new UsageException("Packed data cannot be decoded once it is joined. Encode one file at a time, or use the framed format.");
        }
    }

    protected override bool Selects(string path) => !EncodedName.Is(path);

    protected override FileOutcome Process(Input input)
    {
        string target = _outputs.Chosen ?? EncodedName.Of(input.Path);
        OldEncoding? old = _updates ? OldEncoding.At(target, _request) : null;
        if (old is not null && old.IsUpToDate(input))
        {
            if (!Quiet && !TellsOnlyNews)
            {
                Terminal.Note($"{input.Name}: not modified since {target} was made");
            }

            return new FileOutcome(ExitStatus.Success, "unchanged");
        }

        if (old is not null && _removal.IsWanted && !_outputs.IsForced)
        {
            throw new FileException(
                target, "Already exists, and may be the only copy of a file that --rm removed. Use -f to replace it.");
        }

        using Output output = _outputs.Open(input, EncodedName.Of, binary: true, isEndless: input.IsPort);
        if (_request.Options?.Format == HammingFormat.Packed && output.IsStandard)
        {
            RefuseUnreadableAppend();
        }

        return Encode(input, output, output.IsStaged ? old : null);
    }

    private static void RefuseUnreadableAppend()
    {
        // Four data bytes pack to seven. Any other length ends in padding, which would put what follows out of step.
        const int PackedBlock = 7;
        if (FileStatus.Of(StandardStreams.OutputHandle) is { Kind: FileKind.Regular } file && file.Length % PackedBlock != 0)
        {
            throw new FileException(
                Output.StandardName, "Packed data that is added to this file could not be read back. Use --format framed.");
        }
    }

    private FileOutcome Encode(Input input, Output output, OldEncoding? old)
    {
        string? reasonToKeep = _outputs.IsForced ? null : old?.ReasonToKeep(input);
        string? backup = reasonToKeep is null ? null : output.KeepOldFile();
        HammingOptions options = _request.For(output);
        if (_request.AllowsAnyArchive && old?.ReadParity() is { } parity)
        {
            options = options.WithParityPercent(parity);
        }

        using var data = new InputWatch(input);
        using (ProgressBar.Start(input, output, Quiet))
        {
            Transfer.Encode(data, output, options, live: input.RegularFile is null);

            // An update must not give up the old file until the new one is safe.
            output.Commit(durable: _removal.IsWanted || old is not null);
        }

        if (backup is not null)
        {
            Terminal.Warning($"{input.Name}: {reasonToKeep} The old file is kept as {backup}.");
        }

        Summarize(input, output);
        _removal.Apply(input, output);
        return new FileOutcome(ExitStatus.Success, backup is null ? "encoded" : "encoded with a backup");
    }
}
