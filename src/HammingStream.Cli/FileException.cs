using System.Runtime.InteropServices;
using HammingStream.Cli.Reporting;

namespace HammingStream.Cli;

/// <summary>An expected failure with one file. Its message names the file, the cause and the way out.</summary>
internal sealed class FileException(string name, string problem, ExitStatus status = ExitStatus.Failure) : Exception($"{name}: {problem}")
{
    // errno values, which the runtime passes on as HResult.
    private const int NoSpace = 28;
    private const int HighestErrno = 200;

    public string Problem => problem;

    public ExitStatus Status => status;

    public static bool IsExpected(Exception exception) => exception is FileException or IOException or UnauthorizedAccessException or InvalidDataException;

    public static FileException From(string name, Exception exception) => exception switch
    {
        FileException known => known,
        InvalidDataException => new(name, LibraryMessages.InToolTerms(exception.Message), ExitStatus.BadData),
        FileNotFoundException or DirectoryNotFoundException => new(name, "No such file or directory. Check the path."),
        UnauthorizedAccessException => new(name, "Permission denied. Check the permissions of the file and its directory."),
        PathTooLongException => new(name, "The name is too long. Choose a shorter one."),
        { HResult: NoSpace } => new(name, "No space left on the device. Free some, or write somewhere else with -o."),
        { HResult: > 0 and < HighestErrno } => new(name, $"{Marshal.GetPInvokeErrorMessage(exception.HResult)}. Check the path and its device."),
        _ => new(name, exception.Message),
    };
}
