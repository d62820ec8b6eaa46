namespace HammingStream.Tests;

[Trait("DiffersBy", "Runtime")]
public class ResumeOnThreadPoolTests
{
    [Fact]
    public async Task A_test_resumes_on_the_thread_pool()
    {
        await Task.Yield();
        Assert.True(Thread.CurrentThread.IsThreadPoolThread);
    }
}
