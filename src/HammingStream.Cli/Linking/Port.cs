using System.IO.Ports;
using HammingStream.Cli.Platform;

namespace HammingStream.Cli.Linking;

/// <summary>Opens serial ports.</summary>
internal static class Port
{
    // ENOTTY. On Unix the runtime reports every failure to open a port as denied access.
    private const int NotATerminal = 25;

    /// <summary>Sets 8 data bits, no parity, one stop bit and no flow control. The stream owns the port.</summary>
    /// <exception cref="FileException">It cannot be opened.</exception>
    public static Stream Open(string name, int baudRate)
    {
        var port = new SerialPort { BaudRate = baudRate };
        try
        {
            port.PortName = name;
            port.Open();
            TryRaiseControlLines(port);
            return port.BaseStream;
        }
        catch (Exception exception) when (Explain(name, baudRate, exception) is { } problem)
        {
            port.Dispose();
            throw new FileException(name, problem);
        }
    }

    // Many USB devices send nothing until DTR is on.
    private static void TryRaiseControlLines(SerialPort port)
    {
        try
        {
            port.DtrEnable = true;
            port.RtsEnable = true;
        }
        catch (IOException)
        {
            // A virtual port has no such lines.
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
