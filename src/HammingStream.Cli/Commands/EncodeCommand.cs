using System.CommandLine;
using HammingStream.Cli.Files;
using HammingStream.Cli.Platform;
using HammingStream.Cli.Reporting;

namespace HammingStream.Cli.Commands;

internal sealed class EncodeCommand : FileCommand
{
    private readonly Option<bool> _update = Values.Flag(
        "--update",
        "Encode only the files that have no .ham yet, or whose modification time differs from their .ham's.");

    private readonly OutputOptions _outputs;
    private readonly RemovalOptions _removal;
    private readonly FormatOptions _formats;
    private HammingOptions _options = HammingOptions.Framed;
    private bool _updates;
    private bool _keepsArchives;

    public EncodeCommand()
        : base(
            "encode",
            "Protect each FILE as FILE.ham, keeping the input.",
            manyFiles: true,
            "hamming encode --format archive photos.tar",
            "hamming encode --format archive --update -r photos",
            "tar c photos | zstd | hamming encode --format archive -o photos.tar.zst.ham",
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

    protected override void Configure(ParseResult parsed, string[] paths)
    {
        _outputs.Configure(parsed, paths);
        _removal.Configure(parsed);
        _options = _formats.ReadForEncoding(parsed);
        _updates = parsed.GetValue(_update);
        _keepsArchives = _updates && _formats.AllowsAnyArchive(parsed);
        _outputs.ReplacesEncodedFiles = _updates;
        if (_updates && (_outputs.Chosen == Input.Standard || paths.Contains(Input.Standard)))
        {
            throw new UsageException(
                "--update compares the times of two files, so it cannot use standard input or output.");
        }

        if (_options.Format == HammingFormat.Packed && _outputs.Chosen is not null && paths.Length > 1)
        {
            throw new UsageException("Packed data cannot be decoded once it is joined. Encode one file at a time, or use the framed format.");
        }
    }

    protected override bool Selects(string path) => !EncodedName.Is(path);

    protected override FileOutcome Process(Input input)
    {
        string target = _outputs.Chosen ?? EncodedName.Of(input.Path);
        FileStatus? existing = _updates ? FileStatus.Of(target) : null;
        if (IsUpToDate(existing, input))
        {
            if (!Quiet && !TellsOnlyNews)
            {
                Terminal.Note($"{input.Name}: not modified since {target} was made");
            }

            return new FileOutcome(ExitStatus.Success, "unchanged");
        }

        using Output output = _outputs.Open(input, EncodedName.Of, binary: true);
        bool followsOldFile = _keepsArchives && existing?.Kind == FileKind.Regular;
        HammingOptions options = followsOldFile ? ArchiveOptionsOf(target) ?? _options : _options;
        using var data = new InputWatch(input);
        using (ProgressBar.Start(input, output, Quiet))
        {
            Transfer.Encode(data, output, options, live: input.RegularFile is null);

            // An update must not give up the old file until the new one is safe.
            output.Commit(durable: _removal.IsWanted || existing is not null);
        }

        Summarize(input, output);
        _removal.Apply(input, output);
        return new FileOutcome(ExitStatus.Success, "encoded");
    }

    /// <summary>
    /// Options with which an update does not turn an archive into framed data, or give it less parity. It is null if
    /// the file holds no archive.
    /// </summary>
    private static HammingOptions? ArchiveOptionsOf(string encodedPath)
    {
        // A shorter archive has more parity than was asked for.
        const int LeastWithTrueParity = 256 * 1024;
        try
        {
            using var old = new Input(encodedPath);
            IReadOnlyList<HammingCatalogEntry> streams = HammingCatalog.Read([old.Stream]).Streams;
            return streams.FirstOrDefault(stream => stream.Format == HammingFormat.Archive) switch
            {
                null => null,
                { DataLength: < LeastWithTrueParity } => HammingOptions.Archive,
                { ParityPercent: var parity } => HammingOptions.Archive.WithParityPercent(Math.Clamp(parity, 1, 100)),
            };
        }
        catch (Exception exception) when (FileException.IsExpected(exception))
        {
            throw FileException.From(encodedPath, exception);
        }
    }

    /// <summary>
    /// An output gets its input's time, so the two differ only after an edit. Rot leaves the time alone.
    /// </summary>
    private static bool IsUpToDate(FileStatus? output, Input input) =>
        output is { Kind: FileKind.Regular }
        && input.RegularFile is not null
        && output.Modified.IsSameAs(input.Status!.Modified);
}
