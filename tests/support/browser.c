#include "support/browser.h"

#include "support/sandbox.h"

#include <criterion/criterion.h>

void need_tool(const char *command, const char *name)
{
    if (shell("%s", command).code == 0)
        return;
    cr_assert_null(getenv("KINOBENCH_TEST_BROWSER"), "needs %s", name);
    cr_skip_test("needs %s", name);
}

/* Debian's packages are for its own Python, which need not be the first on the PATH. */
static const char *python(void)
{
    return shell("/usr/bin/python3 -c 'import websocket'").code == 0 ? "/usr/bin/python3"
                                                                     : "python3";
}

void need_browser(const char *browser)
{
    need_tool(formatted("%s -c 'import websocket'", python()), "Python's websocket-client");
    if (strcmp(browser, "firefox") == 0)
        need_tool("command -v firefox-esr || command -v firefox", "Firefox");
    else
        need_tool("command -v chromium && command -v chromedriver", "Chromium and ChromeDriver");
}

void browse(const char *browser, const char *checks, const char *steps)
{
    const outcome result = shell("%s '%s/tests/support/browser/drive.py' %s '%s/tests/%s' %s",
                                 python(), KB_TEST_SOURCE, browser, KB_TEST_SOURCE, checks, steps);
    assert_exit(result, 0);
}
