/* Pages in a headless browser, worked by real keys, mouse and touch. The sanitizers see nothing of
 * a browser, so keep these tests within `#ifndef __SANITIZE_ADDRESS__`. */
#ifndef TESTS_SUPPORT_BROWSER_H
#define TESTS_SUPPORT_BROWSER_H

/* Skips the test unless the command succeeds. With KINOBENCH_TEST_BROWSER set, fails it. */
void need_tool(const char *command, const char *name);

/* `browser` is "chromium", whose theme is light, or "firefox", whose theme is dark. */
void need_browser(const char *browser);

/* Takes the steps, which browser/drive.py describes, with the functions of `checks`, a file under
 * tests/. A browser is slow to start, so give one call many steps. */
void browse(const char *browser, const char *checks, const char *steps);

#endif
