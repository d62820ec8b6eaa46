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

        // BY_HANDLE_FILE_INFORMATION
        uint[] info = new uint[13];
        if (!GetFileInformationByHandle(file, info))
        {
            return Device(FileKind.BlockDevice, deviceName);
        }

        bool isDirectory = ((FileAttributes)info[0]).HasFlag(FileAttributes.Directory);

        // A serial number of 0 means that the volume was not found, as for a handle that Wine has from a Unix shell.
        ulong? volume = info[7] == 0 ? null : info[7];
        var identity = new FileIdentity(volume, $"{Join(high: info[11], low: info[12])}");
        return new FileStatus(isDirectory ? FileKind.Directory : FileKind.Regular, identity)
        {
            Modified = Join(high: info[6], low: info[5]),
            Length = Join(high: info[8], low: info[9]),
        };
    }

    private static FileStatus Device(FileKind kind, string name) => new(kind, new FileIdentity(Volume: null, name));

    private static long Join(uint high, uint low) => ((long)high << 32) | low;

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
}
