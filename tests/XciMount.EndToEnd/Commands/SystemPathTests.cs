namespace XciMount.EndToEnd.Commands;

/// <summary>A path means what it means to the system, or is refused with the true cause.</summary>
public sealed class SystemPathTests : CommandTestBase
{
    [Theory]
    [InlineData(@"""$XCIMOUNT"" extract game.xci $'out\xe9'")]
    [InlineData(@"""$XCIMOUNT"" ls --keys $'keys\xe9' game.xci")]
    [InlineData(@"mkdir $'in\xe9'; cd $'in\xe9'; ""$XCIMOUNT"" extract ~/game.xci out")]
    [InlineData(@"mkdir -p $'in\xe9/sub'; ln -s $'in\xe9/sub' link; ""$XCIMOUNT"" extract game.xci link/../out")]
    public void PathThatIsNotUtf8_IsRefusedAndNoOtherIsWritten(string script)
    {
        Assert.Contains("is not UTF-8", Box.Shell(script).Expect(2).Error);
        Assert.Equal("", Box.Shell(@"find . -name $'*\xef\xbf\xbd*' -o -name out").Expect().Output);
    }

    [Fact]
    public void ReplacementCharacterThatIsMeant_IsAnOrdinaryName()
    {
        Run("extract game.xci out\uFFFD card.json").Expect();
        Assert.True(File.Exists(Box.At("out\uFFFD/card.json")));
    }

    [Fact]
    public void ParentOfALink_IsTheParentOfItsTarget()
    {
        Box.Shell("mkdir -p a/b; ln -s a/b link; mv game.xci .switch/prod.keys a").Expect();

        Run("extract --keys link/../prod.keys link/../game.xci link/../out card.json").Expect();

        Assert.True(File.Exists(Box.At("a/out/card.json")));
        Assert.Contains("No such file", Run("ls absent/../a/game.xci").Expect(3).Error);
    }
}
