using Egret.Platform;
using static Egret.Docs.Tests.Site;

namespace Egret.Docs.Tests;

public sealed class ModeTests
{
    private static readonly string Bare = $"---\nid: page\n---\n\n# Page\n\n{Fenced("detect: {fps: 7}")}\nAfter.\n";

    [Fact]
    public void Docusaurus_gets_tabs_and_its_imports()
    {
        using var site = new Site(Bare);

        site.Run(new DocsOptions(DocsMode.Inject) { Format = DocsFormat.Docusaurus });

        Assert.Equal(
            """
            ---
            id: page
            ---

            import ConfigTabs from "@site/src/components/ConfigTabs";
            import TabItem from "@theme/TabItem";
            import NavPath from "@site/src/components/NavPath";

            # Page

            <ConfigTabs>
            <TabItem value="ui" label="Egret UI">

            Navigate to <NavPath path="Settings > Global > Detection" />.

            - Set **Frames a second** to `7`

            </TabItem>
            <TabItem value="yaml" label="YAML">

            ```yaml
            detect: {fps: 7}
            ```

            </TabItem>
            </ConfigTabs>

            After.

            """,
            site.Page);
    }

    [Theory]
    [InlineData("```yaml\ndetect: {fps: 7}\n```")]
    [InlineData("\uFEFF# Title\r\n\r\nText\r\n~~~ YML title=\"a\"\r\ndetect: {fps: 7}\r\n~~~\r\nText\r\n")]
    [InlineData("1. First:\n\n   ```yaml\n   detect:\n     fps: 7\n   ```\n2. Second\n")]
    [InlineData("- ```yaml\n  detect:\n    fps: 7\n  ```\n")]
    [InlineData("> ```yaml\n> detect: {fps: 7}\n> ```\n")]
    [InlineData("```yaml\ndetect: {fps: 7}\n```\n```yaml\ndetect:\n\n  fps: 7 # <- so\n\n```\n")]
    public void A_second_run_changes_nothing_and_a_new_label_is_caught(string page)
    {
        foreach (var format in Enum.GetValues<DocsFormat>())
        {
            using var site = new Site(page);
            var inject = new DocsOptions(DocsMode.Inject) { Format = format };
            site.Run(inject);
            var injected = site.Page;

            site.Run(inject);
            site.Run(DocsMode.Regenerate);

            Assert.Equal(injected, site.Page);
            Assert.Equal(page.Split("fps").Length, injected.Split("**Frames a second**").Length);
            Assert.Equal(
                (page[0] == '\uFEFF', page.Contains('\r')),
                (injected[0] == '\uFEFF', !injected.Replace("\r\n", "").Contains('\n')));
            Assert.True(site.Run(DocsMode.Check).Passed);

            site.Ui.Locale["settings"]!["fields"]!["fps"] = "Rate";
            var (passed, output) = site.Run(DocsMode.Check);
            site.Run(DocsMode.Regenerate);

            Assert.False(passed);
            Assert.Matches(@"\n-.*\*\*Frames a second\*\*.*\n\+.*\*\*Rate\*\*", output);
            Assert.Equal(injected.Replace("**Frames a second**", "**Rate**"), site.Page);
        }
    }

    [Fact]
    public void Preview_dry_run_and_outdir_leave_the_originals_alone()
    {
        using var site = new Site(Bare);
        File.WriteAllText(site.PathOf("docs/picture.svg"), "<svg/>");

        var preview = site.Run(DocsMode.Preview).Output;
        var diff = site.Run(new DocsOptions(DocsMode.Inject) { DryRun = true }).Output;
        site.Run(new DocsOptions(DocsMode.Inject) { OutDir = site.PathOf("out") });

        Assert.Equal(Bare, site.Page);
        Assert.StartsWith("page.md:7\n\nNavigate to", preview);
        Assert.Contains("+- Set **Frames a second** to `7`", diff);
        Assert.Contains("<details", File.ReadAllText(site.PathOf("out/guide/page.md")));
        Assert.Equal("<svg/>", File.ReadAllText(site.PathOf("out/picture.svg")));
        Assert.Throws<UserErrorException>(() => site.Run(new DocsOptions(DocsMode.Inject) { OutDir = site.PathOf("docs") }));
    }

    [Fact]
    public void Other_YAML_is_skipped_and_verbose_says_why()
    {
        var page =
            $"{Fenced("version: '3'\nservices: {}")}{Fenced("go2rtc: {streams: {}}")}```yaml not-config\ndetect: 1\n```\n" +
            $"````markdown\n{Fenced("detect: {fps: 7}")}````\n";
        using var site = new Site(page);

        var output = site.Run(new DocsOptions(DocsMode.Inject) { Verbose = true }).Output;

        Assert.Equal(page, site.Page);
        Assert.Contains("page.md:1: skipped: its keys are not the config's", output);
        Assert.Contains("page.md:5: go2rtc is left out: the forms have no field for it", output);
        Assert.Contains("page.md:8: skipped: it is marked not-config", output);
    }

    [Theory]
    [InlineData("detect:\n  fsp: 7", false, "page.md:5: detect.fsp: There is no such key here.")]
    [InlineData("detect: [", false, "This is not valid YAML")]
    [InlineData("cameras: {door: {detect: {fps: 7}}}", true, "page.md:4: cameras.door: The camera has no input.")]
    [InlineData("cameras: {door: {detect: {fps: 7}}}", false, null)]
    [InlineData("cameras: {door: 'rtsp://me:{FRIGATE_UNSET}@h/1'}", true, null)]
    public void An_example_must_pass_config_check(string yaml, bool whole, string? error)
    {
        using var site = new Site($"# Page\n\n{Fenced(yaml)}");

        var (passed, output) = site.Run(new DocsOptions(DocsMode.Check) { Whole = whole });

        Assert.Equal(error is null, passed);
        Assert.Contains(error ?? "1 config example: 0 with errors", output);
    }

    [Fact]
    public void A_tag_that_never_closes_is_an_error_and_nothing_is_written()
    {
        using var site = new Site($"{Fenced("detect: {fps: 7}")}\n<details data-egret-docs>\n\nOld\n");
        File.WriteAllText(site.PathOf("docs/first.md"), Bare);

        var error = Assert.Throws<UserErrorException>(() => site.Run(DocsMode.Inject));

        Assert.EndsWith("page.md:5: This tag has no </details> on a line of its own. Add it.", error.Message);
        Assert.Equal(Bare, File.ReadAllText(site.PathOf("docs/first.md")));
    }
}
