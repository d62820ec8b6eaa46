using HammingStream.Cli.Platform;

namespace HammingStream.Cli.Files;

/// <summary>
/// Lists the regular files in folders, at any depth and in order of name. It follows no link that it finds, so it cannot
/// loop, or leave the folder.
/// </summary>
/// <param name="selects">Whether a file that was found, by its path, is one to work on.</param>
internal sealed class FolderWalk(Func<string, bool> selects)
{
    private static readonly EnumerationOptions Everything = new() { AttributesToSkip = 0, IgnoreInaccessible = false };

    public List<string> Files { get; } = [];

    /// <summary>What was found and not selected, links and special files included.</summary>
    public List<string> PassedOver { get; } = [];

    /// <summary>What could not be listed.</summary>
    public List<(string Path, FileException Error)> Failures { get; } = [];

    /// <summary>The folders given to <see cref="Add"/> in which nothing was found, at any depth.</summary>
    public List<string> EmptyFolders { get; } = [];

    /// <summary>Adds the files in a folder. Any other path is added as it is.</summary>
    public void Add(string path)
    {
        if (path != Input.Standard && FileStatus.Of(path)?.Kind == FileKind.Directory)
        {
            int foundBefore = Files.Count + Failures.Count;
            AddFolder(path);
            if (Files.Count + Failures.Count == foundBefore)
            {
                EmptyFolders.Add(path);
            }
        }
        else
        {
            Files.Add(path);
        }
    }

    private void AddFolder(string folder)
    {
        FileSystemInfo[] entries;
        try
        {
            entries = new DirectoryInfo(Paths.Resolve(folder)).GetFileSystemInfos("*", Everything);
        }
        catch (Exception exception) when (FileException.IsExpected(exception))
        {
            Fail(folder, exception);
            return;
        }

        Array.Sort(entries, (one, other) => string.CompareOrdinal(one.Name, other.Name));
        foreach (FileSystemInfo entry in entries)
        {
            string path = Path.Join(folder, entry.Name);
            if (entry is FileInfo && (TemporaryFile.IsOne(entry.Name) || BackupName.Is(entry.Name)))
            {
                continue;
            }

            if (entry is FileInfo && !selects(path))
            {
                PassedOver.Add(path);
                continue;
            }

            try
            {
                AddEntry(entry, path);
            }
            catch (FileException exception)
            {
                Fail(path, exception);
            }
        }
    }

    // Windows also marks files that are compressed, or kept in the cloud, as reparse points.
    private static bool IsLink(FileSystemInfo entry) =>
        entry.Attributes.HasFlag(FileAttributes.ReparsePoint) && entry.LinkTarget is not null;

    private void AddEntry(FileSystemInfo entry, string path)
    {
        Paths.RefuseIfUndecoded(path);
        if (IsLink(entry))
        {
            return;
        }

        if (entry is DirectoryInfo)
        {
            AddFolder(path);
        }
        else if (FileStatus.Of(path)?.Kind is (FileKind.Regular or null))
        {
            // A file that cannot be looked at is kept, so that its error is reported.
            Files.Add(path);
        }
    }

    private void Fail(string path, Exception exception) => Failures.Add((path, FileException.From(path, exception)));
}
