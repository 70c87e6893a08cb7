using XciMount.CardWriter;
using XciMount.Faults;
using XciMount.Forms;
using XciMount.Storage;
using XciMount.Tests.Support;

namespace XciMount.Tests.Forms;

public sealed class NoIntroTests : FormTest
{
    private const int Margin = 0x3000;

    private static readonly byte[] s_romSizes = [0xFA, 0xF8, 0xF0, 0xE0, 0xE1, 0xE2];

    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, 40)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void AnyDumpOfAnyCard_GivesTheSameBytes(int seed)
    {
        Random random = new(seed);
        bool Toss() => random.Next(2) == 0;
        int sizeIndex = random.Next(s_romSizes.Length);
        CardSpec card = new([new("update", Files(random)), new("normal", []), new("secure", Files(random))])
        {
            RomSize = s_romSizes[sizeIndex],
            SecondHeader = Toss(),
        };
        byte[] expected = (card with { Certificate = false, Padding = 2 * Margin }).Build().ToArray();

        for (int turn = 0; turn < 4; turn++)
        {
            CardSpec dumped = card with { KeyArea = Toss(), Certificate = Toss(), Padding = Toss() ? 0 : random.Next(Margin) };
            Blob dump = dumped.Build().Data;
            long partSize = dump.Length / random.Next(1, 6) + 1;
            string firstPart = dump.SaveParts(partSize, part => PathFor($"{turn}/card.xc{part}"))[0];
            IStorage form = NoIntroOf(PlainImage.Of(SourceAt(firstPart)));

            Assert.Equal(CardSize << sizeIndex, form.Length);
            RandomReads.AssertMatch(expected, form.Slice(0, expected.Length), seed);
            Assert.Equal(expected[^Margin..], form.ReadBytes(form.Length - Margin, Margin));
        }
    }

    [Fact]
    public void NewerCardsLongerCertificate_IsBlankedWhole()
    {
        byte[] dump = (Card with { SecondHeader = true, Certificate = true }).Build().Damaged(0x73FF);
        Assert.All(NoIntroOf(PlainOf(dump)).ReadBytes(0x7000, 0x400), value => Assert.Equal(0xFF, value));
    }

    [Fact]
    public void WhatACutOffDumpLacks_IsNotServedAsPadding()
    {
        byte[] whole = Card.Build().ToArray();
        IStorage form = NoIntroOf(PlainOf(whole[..^Margin]));

        Assert.Equal(CardSize, form.Length);
        Assert.Contains("truncated", Assert.Throws<DamagedDataException>(() => form.ReadBytes(whole.Length - Margin, 1)).Cause);
    }

    [Fact]
    public void CardOfUnknownSize_IsNotPadded()
    {
        BuiltImage card = (Card with { RomSize = 0x12 }).Build();
        Assert.Equal(card.ToArray(), BytesOf(NoIntroOf(PlainOf(card.Data))));
    }

    private static IStorage NoIntroOf(PlainImage plain) => CardForms.NoIntro(plain.Content, plain.Card).Open();

    private static ImageEntry[] Files(Random random) =>
        [.. Enumerable.Range(0, random.Next(12))
            .Select(index => new ImageEntry($"file{index}", MadeUp.Bytes(random.Next(0x900), index)))];
}
