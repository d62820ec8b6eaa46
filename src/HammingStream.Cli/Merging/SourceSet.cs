using HammingStream.Cli.Files;
using HammingStream.Cli.Platform;
using HammingStream.Cli.Reporting;

namespace HammingStream.Cli.Merging;

/// <summary>All the inputs of a merge, each taken once, whatever names it was given.</summary>
internal sealed class SourceSet : IDisposable
{
    private readonly OpenFiles _openFiles = new();
    private readonly List<Source> _sources = [];
    private readonly (string Path, FileStatus? Status)[] _named;

    public SourceSet(string[] paths) =>
        _named = [.. paths.Select(path => (Path: path, Status: Input.StatusOf(path))).DistinctBy(KeyOf)];

    /// <summary>The sources in the order given, once <see cref="Load"/> has been called.</summary>
    public IReadOnlyList<Source> Sources => _sources;

    /// <summary>What messages call them all.</summary>
    public string Name => _named is [var only] ? Input.NameOf(only.Path) : Terminal.Count(_named.Length, "source");

    public bool HasPipe => _named.Any(each => each.Status?.Kind == FileKind.Stream);

    /// <summary>The permissions that every file among the sources allows the output.</summary>
    public UnixFileMode PermissionLimit { get; private set; } = Metadata.NoLimit;

    /// <summary>Checks that each file can be opened, so that a mistyped name is met before any long work.</summary>
    /// <returns>The input whose owner and permissions the output gets: the first regular file, if there is one.</returns>
    /// <exception cref="FileException">One cannot be opened.</exception>
    public Input Open()
    {
        if (Array.Find(_named, each => each.Status?.Kind == FileKind.Directory).Path is { } directory)
        {
            throw new FileException(Input.NameOf(directory), "Is a directory. Name the files in it.");
        }

        int firstFile = Array.FindIndex(_named, each => each.Status?.Kind == FileKind.Regular);
        Input model = _openFiles.Keep(_named[Math.Max(firstFile, 0)].Path);

        // Opening a FIFO waits for its writer, which may be waiting for an earlier one to be read.
        foreach ((string path, _) in _named.Where(each => each.Status?.Kind != FileKind.Stream))
        {
            PermissionLimit &= Metadata.LimitSetBy(_openFiles.Get(path), model);
        }

        return model;
    }

    /// <summary>Makes each input seekable. Pipes are read to their ends here.</summary>
    /// <exception cref="FileException">One cannot be read.</exception>
    public void Load()
    {
        foreach ((string path, _) in _named)
        {
            try
            {
                _sources.Add(ToSource(_openFiles.Get(path)));
            }
            catch (Exception exception) when (FileException.IsExpected(exception))
            {
                throw FileException.From(Input.NameOf(path), exception);
            }
        }
    }

    /// <summary>The source that holds an offset which counts through them all.</summary>
    public Source SourceAt(long offset)
    {
        int index = 0;
        while (index < _sources.Count - 1 && offset >= _sources[index].Length)
        {
            offset -= _sources[index].Length;
            index++;
        }

        return _sources[index];
    }

    public void Dispose()
    {
        _sources.ForEach(source => source.Dispose());
        _openFiles.Dispose();
    }

    // The whole status is compared, because some network file systems give many files one number. Standard input may
    // start in the middle of a file, and so is never the same as a name.
    private static object KeyOf((string Path, FileStatus? Status) named) =>
        named is { Path: not Input.Standard, Status.Identity.Volume: not null } ? named.Status : named.Path;

    private Source ToSource(Input input)
    {
        if (input.RegularFile is not null)
        {
            return new FileSource(input, _openFiles);
        }

        if (input is { Status.Kind: FileKind.BlockDevice, Stream: FileStream device }
            && Unix.DeviceLength(device.SafeFileHandle) is { } length)
        {
            return new DeviceSource(input.Path, length, _openFiles);
        }

        return new PipeSource(input);
    }
}
