using System.Diagnostics;
using HammingStream.Cli.Files;
using HammingStream.Cli.Platform;
using HammingStream.Cli.Reporting;

namespace HammingStream.Cli.Linking;

/// <summary>
/// Standard input and output as one line. Until it is released, terminals are raw, and messages that would land on the
/// line are held back.
/// </summary>
internal sealed class StandardLine : OneWayStream
{
    private static readonly TimeSpan QuietTime = TimeSpan.FromMilliseconds(200);
    private static readonly TimeSpan LongestDrain = TimeSpan.FromSeconds(2);

    private readonly Stream _input = StandardStreams.OpenInput();
    private readonly Stream _output = StandardStreams.OpenOutput();
    private readonly TextWriter _errors = Console.Error;
    private readonly StringWriter _heldErrors = new();
    private readonly RawTerminals? _terminals;
    private volatile InterruptKeys? _keys;
    private volatile Task<int> _reading = Task.FromResult(0);

    public StandardLine(string name)
        : base(FileAccess.ReadWrite)
    {
        if (!Console.IsInputRedirected || !Console.IsOutputRedirected)
        {
            if (OperatingSystem.IsWindows())
            {
                throw new FileException(name, "A console cannot be the line. Name a serial port with --port.");
            }

            _terminals = RawTerminals.TryStart()
                ?? throw new FileException(name, "The terminal could not be made raw, which takes /bin/sh and stty.");
            _keys = new InterruptKeys();
        }

        if (CarriesErrors)
        {
            Console.SetError(_heldErrors);
        }
    }

    /// <summary>Whether standard error leads to the line too, as it does in a login.</summary>
    public static bool CarriesErrors =>
        FileStatus.Of(StandardStreams.ErrorHandle)?.Identity is { } errors
        && errors.MayBe(FileStatus.Of(StandardStreams.OutputHandle)?.Identity)
        && !OperatingSystem.IsWindows();

    public override bool CanRead => true;

    public override bool CanWrite => true;

    public async Task<HammingLink> ConnectAsync(HammingLinkOptions options)
    {
        HammingLink link = await HammingLink.ConnectAsync(this, options);

        // From now on the bytes are a far end's, and no keys.
        _keys = null;
        return link;
    }

    public override async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
    {
        // The read itself cannot be canceled. It is left to Release.
        _reading = Task.Run(() => _input.Read(buffer.Span), CancellationToken.None);
        int count = await _reading.WaitAsync(cancellationToken);
        return _keys?.CompletesInterrupt(buffer.Span[..count]) == true
            ? throw new IOException("Ctrl-C was pressed three times.")
            : count;
    }

    public override void Write(ReadOnlySpan<byte> buffer) => _output.Write(buffer);

    /// <summary>Gives the terminals and standard error back, once the link has finished with the line.</summary>
    public void Release()
    {
        if (!Console.IsInputRedirected)
        {
            DrainInput();
        }

        _terminals?.Dispose();
        Console.SetError(_errors);
        foreach (string message in _heldErrors.ToString().Split('\n', StringSplitOptions.RemoveEmptyEntries))
        {
            Terminal.Note(message);
        }
    }

    // A shell would take the far end's last packets for commands.
    private void DrainInput()
    {
        byte[] discarded = new byte[4096];
        var clock = Stopwatch.StartNew();
        while (clock.Elapsed < LongestDrain && GivesBytesSoon(_reading))
        {
            _reading = Task.Run(() => _input.Read(discarded));
        }
    }

    private static bool GivesBytesSoon(Task<int> read) =>
        Task.WaitAny([read], QuietTime) == 0 && read is { IsCompletedSuccessfully: true, Result: > 0 };
}
