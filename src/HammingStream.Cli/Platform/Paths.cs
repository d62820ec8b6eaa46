namespace HammingStream.Cli.Platform;

/// <summary>Full paths that mean to the runtime what the given ones mean to the system.</summary>
internal static class Paths
{
    /// <summary>Whether a path can name no file, so that the runtime would refuse it as an argument. Windows drops spaces.</summary>
    public static bool IsBlank(string path) => path.Length == 0 || (OperatingSystem.IsWindows() && path.IsWhiteSpace());

    /// <summary>
    /// A Unix name may hold any bytes. The runtime turns those that are not UTF-8 into U+FFFD, and would then open
    /// another file, or none.
    /// </summary>
    /// <exception cref="FileException">The path has that character.</exception>
    public static void RefuseIfUndecoded(string path)
    {
        if (!OperatingSystem.IsWindows() && path.Contains('\uFFFD'))
        {
            throw new FileException(
                path, "The path is not valid UTF-8, or has U+FFFD in it. Rename it, or let the shell open it with < or >.");
        }
    }

    /// <summary>The full path of the file that <paramref name="path"/> leads to, or would create.</summary>
    public static string Resolve(string path)
    {
        RefuseIfUndecoded(path);
        if (Unix.RealPath(path) is { } existing)
        {
            return existing;
        }

        var file = new FileInfo(ResolveFolder(path));
        if (file.LinkTarget is null)
        {
            return file.FullName;
        }

        string target = file.ResolveLinkTarget(returnFinalTarget: true)!.FullName;
        RefuseIfUndecoded(target);
        return target;
    }

    /// <summary>The full path of the name itself, even if that is a link.</summary>
    public static string ResolveFolder(string path)
    {
        // On Unix the runtime takes "link/.." as written, which is not the place the system means by it.
        string folder = Path.GetDirectoryName(path) is { Length: > 0 } parent ? parent : ".";
        return Unix.RealPath(folder) is { } resolved ? Path.Join(resolved, Path.GetFileName(path)) : Path.GetFullPath(path);
    }
}
