using System.Diagnostics;

namespace HammingStream.Tests;

internal sealed record Exit(int Status, string Output, string Errors);

/// <summary>A temporary folder, and processes that run in it.</summary>
internal sealed class Folder : IDisposable
{
    private readonly string _path = Directory.CreateTempSubdirectory("hamming-").FullName;

    public static string Dotnet { get; } = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";

    public string[] Names => [.. Directory.GetFileSystemEntries(_path).Select(Path.GetFileName).Order(StringComparer.Ordinal)];

    public byte[] this[string name]
    {
        get => File.ReadAllBytes(PathOf(name));
        set => File.WriteAllBytes(PathOf(name), value);
    }

    public static async Task<Exit> FinishAsync(Process process)
    {
        using (process)
        {
            try
            {
                Task<string> output = process.StandardOutput.ReadToEndAsync(), errors = process.StandardError.ReadToEndAsync();
                await Task.WhenAll(output, errors, process.WaitForExitAsync()).WaitAsync(Sample.Patience);
                return new Exit(process.ExitCode, await output, await errors);
            }
            finally
            {
                process.Kill(entireProcessTree: true);
            }
        }
    }

    public string PathOf(string name) => Path.Join(_path, name);

    public Process Start(string program, params string[] arguments) => Process.Start(new ProcessStartInfo(program, arguments)
    {
        WorkingDirectory = _path,
        RedirectStandardInput = true,
        RedirectStandardOutput = true,
        RedirectStandardError = true,
    });

    public Task<Exit> RunAsync(string program, params string[] arguments)
    {
        Process process = Start(program, arguments);
        process.StandardInput.Close();
        return FinishAsync(process);
    }

    public void Dispose() => Directory.Delete(_path, recursive: true);
}
