namespace HammingStream.Cli;

/// <summary>The command line makes no sense, so no file is touched.</summary>
internal sealed class UsageException(string message) : Exception(message);
