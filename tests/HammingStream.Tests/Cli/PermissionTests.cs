namespace HammingStream.Tests;

[Trait("Length", "Long")]
public class PermissionTests : ToolTest
{
    [XattrFact]
    public async Task Repair_keeps_the_ACL_and_the_extended_attributes_of_a_read_only_file()
    {
        Files["f"] = Noisy;
        Assert.True(Xattr.TrySet(Files.PathOf("f"), Xattr.Acl, Xattr.AclFor(groupPermissions: 0)));
        Assert.True(Xattr.TrySet(Files.PathOf("f"), "user.origin", [1, 2, 3]));
        await ExpectAsync(0, "chmod u-w f");
        byte[] acl = Xattr.Get(Files.PathOf("f"), Xattr.Acl);

        await ExpectAsync(0, $"{Unprivileged} repair f");
        Wire.AssertSame(Encoded, Files["f"]);
        Assert.Equal(acl, Xattr.Get(Files.PathOf("f"), Xattr.Acl));
        Assert.Equal([1, 2, 3], Xattr.Get(Files.PathOf("f"), "user.origin"));
    }

    [XattrFact]
    public async Task A_group_that_may_not_read_an_input_may_not_read_its_output()
    {
        Assert.True(Xattr.TrySet(Files.PathOf("data"), Xattr.Acl, Xattr.AclFor(groupPermissions: 0)));
        await ExpectAsync(0, "hamming encode data -o a && hamming decode a -o b");
        Assert.Equal(Xattr.AclFor(groupPermissions: 0), Xattr.Get(Files.PathOf("b"), Xattr.Acl));
    }

    [XattrFact]
    public async Task A_folders_default_ACL_lets_nobody_new_in()
    {
        Files["f"] = Noisy;
        Assert.True(Xattr.TrySet(Files.PathOf("."), Xattr.DefaultAcl, Xattr.AclFor(groupPermissions: 4)));
        await ExpectAsync(0, "chmod 640 f; hamming repair f");
        Assert.Null(Xattr.Get(Files.PathOf("f"), Xattr.Acl));
    }
}
