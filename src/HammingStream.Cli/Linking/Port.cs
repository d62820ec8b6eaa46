using System.IO.Ports;
using HammingStream.Cli.Platform;
using Microsoft.Win32.SafeHandles;

namespace HammingStream.Cli.Linking;

/// <summary>A serial port that stays locked while it is open, and can be opened again after it has gone away.</summary>
internal sealed class Port(LineSettings line) : IDisposable
{
    // ENOTTY. On Unix the runtime reports every failure to open a port as denied access.
    private const int NotATerminal = 25;

    private SafeFileHandle? _lock;

    /// <summary>Connects over the port. Once connected, the link opens the port again whenever it goes away.</summary>
    /// <exception cref="FileException">The port cannot be opened, or went away before a connection was made.</exception>
    public async Task<HammingLink> ConnectAsync(HammingLinkOptions options)
    {
        Stream? first = Open();
        bool hasConnected = false;
        using var wentAway = new CancellationTokenSource();
        ValueTask<Stream> OpenAsync(CancellationToken cancellationToken)
        {
            Stream? stream = Interlocked.Exchange(ref first, null);
            if (stream is null && !Volatile.Read(ref hasConnected))
            {
                wentAway.Cancel();
                return ValueTask.FromCanceled<Stream>(wentAway.Token);
            }

            return ValueTask.FromResult(stream ?? Open());
        }

        try
        {
            HammingLink link = await HammingLink.ConnectAsync(OpenAsync, options, wentAway.Token);
            Volatile.Write(ref hasConnected, true);
            return link;
        }
        catch (OperationCanceledException)
        {
            throw new FileException(line.Name, "The port went away before the far end answered. Check its cable.");
        }
    }

    public void Dispose() => _lock?.Dispose();

    /// <summary>Sets 8 data bits, no parity, one stop bit and no flow control. The stream owns the port.</summary>
    private Stream Open()
    {
        // While a lock holds an unplugged adapter open, the adapter would come back under another name.
        _lock?.Dispose();
        _lock = PortLock.Take(line.Name);
        try
        {
            return OpenWithAnyControlLines().BaseStream;
        }
        catch (Exception exception) when (Explain(line.Name, line.BaudRate!.Value, exception) is { } problem)
        {
            _lock?.Dispose();
            throw new FileException(line.Name, problem);
        }
    }

    private SerialPort OpenWithAnyControlLines()
    {
        try
        {
            // "DTR off, RTS on" resets an ESP32. Unix opens a port with both on and the runtime sets DTR first, so
            // there DTR goes off only afterwards.
            return Open(dtr: line.Dtr || !OperatingSystem.IsWindows(), line.Rts, dtrAfterwards: line.Dtr);
        }
        catch (IOException)
        {
            // A virtual port has no such lines, and opens only if they are to be off.
            return Open(dtr: false, rts: false, dtrAfterwards: false);
        }
    }

    private SerialPort Open(bool dtr, bool rts, bool dtrAfterwards)
    {
        var port = new SerialPort(line.Name, line.BaudRate!.Value) { DtrEnable = dtr, RtsEnable = rts };
        try
        {
            port.Open();
            if (dtrAfterwards != dtr)
            {
                port.DtrEnable = dtrAfterwards;
            }

            return port;
        }
        catch
        {
            port.Dispose();
            throw;
        }
    }

    private static string? Explain(string name, int baudRate, Exception exception) => exception switch
    {
        DllNotFoundException => "A native build needs its libSystem.IO.Ports.Native library beside it to open a port.",
        not (IOException or UnauthorizedAccessException or ArgumentException) => null,
        _ when IsMissing(name, exception) => "No such port. Check its name, and that it is plugged in.",
        UnauthorizedAccessException { InnerException: not { HResult: NotATerminal } } =>
            $"{Cause(exception.InnerException ?? exception)}. Check your access to the port, and that it is free.",
        _ => $"Cannot be set up. Check that it is a serial port, and that it can run at {baudRate} baud.",
    };

    private static bool IsMissing(string name, Exception exception) =>
        OperatingSystem.IsWindows() ? exception is FileNotFoundException : FileStatus.Of(name) is null;

    private static string Cause(Exception exception) => SystemError.Describe(exception) ?? "Cannot be opened";
}
