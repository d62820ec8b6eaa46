using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace HammingStream.Cli.Platform;

/// <summary>Asks Windows about a file.</summary>
internal static class WindowsStatus
{
    // The full path of NUL, CON or COM1 starts with this too.
    private const string DevicePrefix = @"\\.\";
    private const string PipePrefix = @"\\.\pipe\";

    private const int UnknownType = 0;
    private const int DiskType = 1;
    private const int AllowDirectories = 0x0200_0000;

    // FILE_INFO_BY_HANDLE_CLASS
    private enum Question
    {
        BasicInfo = 0,
        StandardInfo = 1,
        IdInfo = 18,
    }

    public static FileStatus? Of(string path)
    {
        if (string.IsNullOrWhiteSpace(path))
        {
            return null;
        }

        // Opening a pipe would use up its connection.
        string full = Path.GetFullPath(path);
        if (full.StartsWith(PipePrefix, StringComparison.OrdinalIgnoreCase))
        {
            return Device(FileKind.Stream, full);
        }

        const FileShare ShareAll = FileShare.ReadWrite | FileShare.Delete;
        using SafeFileHandle file = CreateFileW(WithoutLengthLimit(full), access: 0, ShareAll, 0, FileMode.Open, AllowDirectories, 0);
        if (!file.IsInvalid)
        {
            return Of(file, deviceName: full.ToUpperInvariant());
        }

        // The console cannot be opened without a direction.
        bool isDevice = full.StartsWith(DevicePrefix, StringComparison.Ordinal) && full.IndexOf('\\', DevicePrefix.Length) < 0;
        return isDevice ? Device(FileKind.Stream, full) : null;
    }

    /// <param name="file">The open file.</param>
    /// <param name="deviceName">The identity to give a device, which has no file index.</param>
    public static FileStatus? Of(SafeFileHandle file, string deviceName = "")
    {
        int type = GetFileType(file);
        if (type != DiskType)
        {
            return type == UnknownType ? null : Device(FileKind.Stream, deviceName);
        }

        // A raw disk or volume answers none of these.
        if (IdentityOf(file) is not { } identity
            || Query(file, Question.BasicInfo, words: 5) is not [_, _, long modified, _, long attributes]
            || Query(file, Question.StandardInfo, words: 3) is not [_, long length, _])
        {
            return Device(FileKind.BlockDevice, deviceName);
        }

        bool isDirectory = ((FileAttributes)(int)attributes).HasFlag(FileAttributes.Directory);
        return new FileStatus(isDirectory ? FileKind.Directory : FileKind.Regular, identity) { Modified = modified, Length = length };
    }

    // The newer call has all 128 bits of a ReFS file's number, and answers even if the volume is not found. FAT has only the older one.
    private static FileIdentity? IdentityOf(SafeFileHandle file)
    {
        if (Query(file, Question.IdInfo, words: 3) is [long volume, long low, long high])
        {
            return Identity((ulong)volume, $"{high}:{low}");
        }

        // BY_HANDLE_FILE_INFORMATION
        uint[] info = new uint[13];
        return GetFileInformationByHandle(file, info) ? Identity(volume: info[7], $"{info[11]}:{info[12]}") : null;
    }

    // A serial number of 0 means that the volume was not found, as for a handle that Wine has from a Unix shell.
    private static FileIdentity Identity(ulong volume, string number) => new(volume == 0 ? null : volume, number);

    private static FileStatus Device(FileKind kind, string name) => new(kind, new FileIdentity(Volume: null, name));

    /// <summary>Returns the answer's structure as 64-bit words, or null if there is none.</summary>
    private static long[]? Query(SafeFileHandle file, Question question, int words)
    {
        long[] answer = new long[words];
        return GetFileInformationByHandleEx(file, question, answer, words * sizeof(long)) ? answer : null;
    }

    private static string WithoutLengthLimit(string full) => full switch
    {
        ['\\', '\\', '.' or '?', '\\', ..] => full,
        ['\\', '\\', .. string share] => $@"\\?\UNC\{share}",
        _ => $@"\\?\{full}",
    };

    [DllImport("kernel32", CharSet = CharSet.Unicode)]
    private static extern SafeFileHandle CreateFileW(
        string path, int access, FileShare share, nint security, FileMode mode, int flags, nint template);

    [DllImport("kernel32")]
    private static extern int GetFileType(SafeFileHandle file);

    [DllImport("kernel32")]
    private static extern bool GetFileInformationByHandle(SafeFileHandle file, [Out] uint[] info);

    [DllImport("kernel32")]
    private static extern bool GetFileInformationByHandleEx(SafeFileHandle file, Question question, [Out] long[] answer, int size);
}
