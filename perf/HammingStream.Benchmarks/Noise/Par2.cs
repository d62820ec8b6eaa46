using System.Diagnostics;

namespace HammingStream.Benchmarks;

/// <summary>A file and the recovery files that the par2 command makes for it, with its default blocks.</summary>
internal sealed class Par2 : IDisposable
{
    private const string DataName = "data";

    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory();
    private readonly (string Name, byte[] Content)[] _files;
    private readonly byte[] _data;

    public Par2(byte[] data, int redundancyPercent)
    {
        _data = data;
        File.WriteAllBytes(PathOf(DataName), data);
        if (!Run($"create -qq -r{redundancyPercent} {DataName}"))
        {
            throw new InvalidOperationException("par2 could not create its recovery files.");
        }

        _files = [.. _folder.GetFiles().OrderBy(file => file.Name).Select(file => (file.Name, File.ReadAllBytes(file.FullName)))];
    }

    public long Size => _files.Sum(file => file.Content.LongLength);

    public bool Survives(Damage damage)
    {
        Array.ForEach(_folder.GetFiles(), file => file.Delete());
        int seed = 0;
        foreach ((string name, byte[] content) in _files)
        {
            bool isHit = damage.IsEverywhere || name == DataName;
            File.WriteAllBytes(PathOf(name), isHit ? damage.Apply(content, ++seed) : content);
        }

        return Run($"repair -qq {DataName}.par2") && File.ReadAllBytes(PathOf(DataName)).SequenceEqual(_data);
    }

    public void Dispose() => _folder.Delete(recursive: true);

    private string PathOf(string name) => Path.Join(_folder.FullName, name);

    private bool Run(string arguments)
    {
        var start = new ProcessStartInfo("par2", arguments) { WorkingDirectory = _folder.FullName, RedirectStandardOutput = true };
        using Process par2 = Process.Start(start)!;
        par2.StandardOutput.ReadToEnd();
        par2.WaitForExit();
        return par2.ExitCode == 0;
    }
}
