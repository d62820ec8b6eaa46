namespace HammingStream.Cli.Platform;

/// <summary>Full paths that mean to the runtime what the given ones mean to the system.</summary>
internal static class Paths
{
    /// <summary>The full path of the file that <paramref name="path"/> leads to, or would create.</summary>
    public static string Resolve(string path)
    {
        if (Unix.RealPath(path) is { } existing)
        {
            return existing;
        }

        var file = new FileInfo(ResolveFolder(path));
        return file.LinkTarget is null ? file.FullName : file.ResolveLinkTarget(returnFinalTarget: true)!.FullName;
    }

    /// <summary>The full path of the name itself, even if that is a link.</summary>
    public static string ResolveFolder(string path)
    {
        // On Unix the runtime takes "link/.." as written, which is not the place the system means by it.
        string folder = Path.GetDirectoryName(path) is { Length: > 0 } parent ? parent : ".";
        return Unix.RealPath(folder) is { } resolved ? Path.Join(resolved, Path.GetFileName(path)) : Path.GetFullPath(path);
    }
}
