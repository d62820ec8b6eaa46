using HammingStream.Cli.Platform;
using HammingStream.Cli.Reporting;

namespace HammingStream.Cli;

/// <summary>An expected failure with one file. Its message names the file, the cause and the way out.</summary>
internal sealed class FileException(string name, string problem, ExitStatus status = ExitStatus.Failure)
    : Exception($"{name}: {problem}")
{
    public string Problem => problem;

    public ExitStatus Status => status;

    /// <summary>Whether standard output has failed, so that going on to the next file is of no use.</summary>
    public bool EndsRun { get; init; }

    public static bool IsExpected(Exception exception) =>
        exception is FileException or IOException or UnauthorizedAccessException or InvalidDataException
            or InsufficientMemoryException;

    public static FileException From(string name, Exception exception) => exception switch
    {
        FileException known => known,
        InvalidDataException when HammingDamage.FromException(exception) is [var damage, ..] =>
            new(name, Diagnosis.Describe(damage), ExitStatus.BadData),
        InvalidDataException => new(name, exception.Message, ExitStatus.BadData),
        _ => new(name, Describe(exception)),
    };

    private static string Describe(Exception exception) => exception switch
    {
        FileNotFoundException or DirectoryNotFoundException => "No such file or directory. Check the path.",
        UnauthorizedAccessException => "Permission denied. Check the permissions of the file and its directory.",
        PathTooLongException => "The name is too long. Choose a shorter one.",
        _ when SystemError.IsDiskFull(exception) => "No space left on the device. Free some, or write somewhere else.",
        _ when SystemError.IsNameTaken(exception) => "Already exists. Use -f to overwrite it, or -o to name another.",
        _ when SystemError.Describe(exception) is { } error => $"{error}. Check the path and its device.",
        _ => exception.Message,
    };
}
