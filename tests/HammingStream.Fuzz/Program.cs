using HammingStream.Fuzz;
using SharpFuzz;

Action<byte[]> run = args is [.., "link"] ? LinkFuzzCase.Run : FuzzCase.Run;
if (args is ["seeds", string folder])
{
    for (int seed = 0; seed < 32; seed++)
    {
        File.WriteAllBytes(Path.Join(folder, $"{seed}"), FuzzCase.RandomScript(seed));
    }
}
else if (args is ["replay", string file, ..])
{
    run(File.ReadAllBytes(file));
}
else
{
    Fuzzer.OutOfProcess.Run(stream =>
    {
        using var script = new MemoryStream();
        stream.CopyTo(script);
        run(script.ToArray());
    });
}
