namespace HammingStream.Tests;

/// <summary>The tool on loop devices over the test's own files.</summary>
[Trait("Length", "Long")]
public class BlockDeviceTests : ToolTest
{
    /// <summary>Makes $disk a device over the file that is named next, until the script ends.</summary>
    private const string Attach = "attach() { disk=$(losetup -f --show $1) && trap 'losetup -d $disk' EXIT; }; attach";

    [LoopDeviceFact]
    public async Task A_device_is_not_overwritten_through_a_second_node()
    {
        Exit exit = await ExpectAsync(1, $"""
            cp data.ham image; truncate -s 1M image; {Attach} image || exit 9
            mknod node b $(stat -c '0x%t 0x%T' $disk); hamming merge -f $disk -o node
            """);
        Assert.Contains("node: Is also an input", exit.Errors);
    }

    [LoopDeviceFact]
    public async Task A_write_that_the_device_fails_later_is_an_error()
    {
        // The device seems to have 1 MiB, but the file system under it has room for 64 KiB.
        string[] commands = ["merge -f data.ham -o $disk", "encode -f data -o $disk", "decode -c data.ham > $disk"];
        foreach (string command in commands)
        {
            File.WriteAllText(Files.PathOf("script"), $"""
                mkdir -p small; mount -t tmpfs -o size=64k none small; truncate -s 1M small/image
                {Attach} small/image || exit 9
                "$@" {command}
                """);
            Exit exit = await ExpectAsync(1, "unshare -m bash script \"$@\"");
            Assert.Matches("Input/output error|No space left", exit.Errors);
        }
    }

    [LoopDeviceFact]
    public async Task A_merge_reads_one_device_and_writes_another_which_can_be_listed()
    {
        Exit exit = await ExpectAsync(0, $"""
            set -e; cp data.ham image; truncate -s 1M image copy
            ({Attach} image; from=$disk; ({Attach} copy; hamming merge -f $from -o $disk; hamming list $disk))
            """);
        Assert.Contains("stream 1: framed, no parity, 200,000 bytes, complete", exit.Output);
        Wire.AssertSame(Encoded, Files["copy"].AsSpan(0, Encoded.Length));
    }

    [LoopDeviceFact]
    public async Task A_named_device_gets_an_archive()
    {
        await ExpectAsync(0, $"truncate -s 1M image; {Attach} image && hamming encode -f data -o $disk");
        Wire.AssertSame(Archived, Files["image"].AsSpan(0, Archived.Length));
    }

    private sealed class LoopDeviceFactAttribute : FactAttribute
    {
        private static readonly Lazy<bool> Works = new(Probe);

        public LoopDeviceFactAttribute() =>
            Skip = Works.Value ? null : "Needs Linux, and the right to make devices and mounts.";

        private static bool Probe()
        {
            using var folder = new Folder();
            const string Script = $"truncate -s 1M image && {{ {Attach} image; }} && unshare -m mount -t tmpfs none .";
            return OperatingSystem.IsLinux()
                && Environment.IsPrivilegedProcess
                && Task.Run(() => folder.RunAsync("bash", "-c", Script)).Result.Status == 0;
        }
    }
}
