using System.CommandLine;
using HammingStream.Cli.Files;
using HammingStream.Cli.Reporting;

namespace HammingStream.Cli.Commands;

internal sealed class EncodeCommand : FileCommand
{
    private readonly OutputOptions _outputs;
    private readonly RemovalOptions _removal;
    private readonly FormatOptions _formats;
    private HammingOptions _options = HammingOptions.Framed;

    public EncodeCommand()
        : base(
            "encode",
            "Protect each FILE as FILE.ham, keeping the input.",
            manyFiles: true,
            "hamming encode --format archive photos.tar",
            "tar c photos | zstd | hamming encode --format archive -o photos.tar.zst.ham",
            "hamming encode -cf --format packed --code matlab samples.bin > /dev/ttyUSB0")
    {
        _outputs = new OutputOptions(this);
        _removal = new RemovalOptions(this);
        _formats = new FormatOptions(this, encodes: true);
    }

    protected override void Configure(ParseResult parsed, string[] paths)
    {
        _outputs.Configure(parsed, paths);
        _removal.Configure(parsed);
        _options = _formats.ReadForEncoding(parsed);
        if (_options.Format == HammingFormat.Packed && _outputs.Chosen is not null && paths.Length > 1)
        {
            throw new UsageException("Packed data cannot be decoded once it is joined. Encode one file at a time, or use the framed format.");
        }
    }

    protected override bool Selects(string path) => !FormatOptions.HasSuffix(path);

    protected override FileOutcome Process(Input input)
    {
        using Output output = _outputs.Open(input, path => path + FormatOptions.Suffix, binary: true);
        using var data = new InputWatch(input);
        using (ProgressBar.Start(input, output, Quiet))
        {
            Transfer.Encode(data, output, _options, live: input.RegularFile is null);
            output.Commit(durable: _removal.IsWanted);
        }

        Summarize(input, output);
        _removal.Apply(input, output);
        return new FileOutcome(ExitStatus.Success, "encoded");
    }
}
