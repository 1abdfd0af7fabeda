// SPDX-License-Identifier: GPL-2.0
/* What a daemon's options come to, from either syntax and any editor. */
#include <iconv.h>
#include <sys/mman.h>
#include <sys/wait.h>

#include "agent/runtime/daemon.h"
#include "selftests/unit/ktap.h"

#define NBSP "\u00a0"

static bool flag;
static const char *name = "";
static uint32_t mtu;

static int take_peer(struct ler_words *words)
{
	const char *peer;
	int ret = ler_words_string(words, "a peer", &peer);

	printf("<%s> ", peer);
	return ret;
}

static _Noreturn void be_daemon(char *path)
{
	static const struct daemon_option options[] = {
		{ "flag", .flag = &flag },
		{ "name", 'n', .text = &name },
		{ "mtu", .number = &mtu, 576, 9000 },
		{ "peer", .take = take_peer, .is_operand = true },
		DAEMON_FILE_OPTIONS,
		{},
	};
	char *argv[] = { "d", "--mtu", "600", "--config", path, NULL };

	unsetenv("ZONE");
	daemon_parse_options(&(struct daemon_command){ "d", "", options },
			     ARRAY_SIZE(argv) - 1, argv);
	printf("flag %d name <%s> mtu %u %s", flag, name, mtu,
	       getenv("ZONE") ?: "");
	exit(0);
}

/* Returns what a daemon with that file says, and its status. */
static const char *run_bytes(const void *bytes, size_t len)
{
	int in = memfd_create("in", 0), out = memfd_create("out", 0), status;
	static char said[1024];
	ssize_t size;

	EXPECT_EQ(pwrite(in, bytes, len, 0), len);
	fflush(stdout);
	if (!fork()) {
		dup2(in, STDIN_FILENO);
		dup2(out, STDOUT_FILENO);
		dup2(out, STDERR_FILENO);
		be_daemon("-");
	}
	wait(&status);
	size = pread(out, said, sizeof(said) - 16, 0);
	sprintf(said + (size > 0 ? size : 0), "=> %d", status >> 8);
	close(in);
	close(out);
	return said;
}

static const char *run(const char *file)
{
	return run_bytes(file, strlen(file));
}

/* With a byte-order mark and CRLF, and no end to its last line. */
static const char *run_from_windows(const char *file, const char *encoding)
{
	char crlf[512] = "\ufeff", bytes[1024], *in = crlf, *out = bytes;
	iconv_t converter = iconv_open(encoding, "UTF-8");
	size_t len = strlen(crlf), room = sizeof(bytes);

	for (; file[1]; crlf[len++] = *file++)
		if (*file == '\n')
			crlf[len++] = '\r';
	EXPECT_EQ(iconv(converter, &in, &len, &out, &room), 0);
	iconv_close(converter);
	return run_bytes(bytes, out - bytes);
}

static void expect_read(const char *file, const char *want)
{
	EXPECT_STR(run(file), want);
	EXPECT_STR(run_from_windows(file, "UTF-8"), want);
	EXPECT_STR(run_from_windows(file, "UTF-16LE"), want);
}

static void own_syntax(void)
{
	expect_read("# Nothing\n", "flag 0 name <> mtu 600 => 0");
	expect_read(
		"peer a\nFLAG # on\n\n name \"é b\"\nmtu \\\n 1400\npeer" NBSP
		"b\n",
		"<a> <b> flag 1 name <é b> mtu 1400 => 0");
	EXPECT_SUBSTR(
		run("\nmtu 1"),
		"<stdin>:2: mtu \"1\": expected a number from 576 to 9000\n=> 2");
	EXPECT_SUBSTR(run("mtu 600\nmtu 700"),
		      ":2: \"mtu\": given twice\n=> 2");
	EXPECT_SUBSTR(
		run("mtu=700"),
		"\"mtu=700\": unknown keyword, expected flag, name, mtu or peer\n=> 2");
	EXPECT_SUBSTR(run("flag no"),
		      "\"no\": expected the end of the command\n=> 2");
	EXPECT_SUBSTR(run("name"), "after \"name\": expected a value\n=> 2");
	EXPECT_SUBSTR(run("name ''"),
		      "the value of name cannot be empty\n=> 2");
}

static void released_syntax(void)
{
	expect_read("OPTIONS=--flag\n", "flag 1 name <> mtu 600 => 0");
	expect_read("OPTIONS=\"a --mtu=700 \\\n\t-n 'é b' -- -c\"\n",
		    "<a> <-c> flag 0 name <é b> mtu 700 => 0");
	expect_read(
		"; old\nOPTIONS=x\n# new\n OPTIONS = 'a \"b c\"\nd\\ e' \nZONE=u\\ v  \n",
		"<a> <b c> <d e> flag 0 name <> mtu 600 u v=> 0");
	expect_read("OPTIONS=a \\\n b\n",
		    "<a> <b> flag 0 name <> mtu 600 => 0");
	expect_read("OPTIONS=\"\\\"a b\\\" \\$c\"\n",
		    "<a b> <$c> flag 0 name <> mtu 600 => 0");
	expect_read("export OPTIONS=\"a" NBSP "b \\ \n c\"\n",
		    "<a> <b> <c> flag 0 name <> mtu 600 => 0");
	expect_read("OPTIONS='a #b' # c\n",
		    "<a> <#b> flag 0 name <> mtu 600 => 0");
	expect_read("OPTIONS=\n", "flag 0 name <> mtu 600 => 0");

	EXPECT_SUBSTR(run("#\nOPTIONS=--mtu 1"),
		      "<stdin>:2: --mtu \"1\": expected a number");
	EXPECT_SUBSTR(
		run("OPTIONS=--bogus"),
		"<stdin>:1: OPTIONS has a wrong option; see --help\n=> 2");
	EXPECT_SUBSTR(run("OPTIONS=-c -"),
		      "expected no further file in a file\n=> 2");
	EXPECT_SUBSTR(run("OPTIONS=“--flag”"),
		      "in place of a typographic quote (U+201C)\n=> 2");
	EXPECT_SUBSTR(run("OPTIONS=a\nmtu 700"), "warning: <stdin>:2: ignored");
	EXPECT_SUBSTR(run("OPTIONS=\"a"),
		      "warning: <stdin>:1: this quote is never closed");
}

int main(void)
{
	KTAP_RUN(own_syntax);
	KTAP_RUN(released_syntax);
	return ktap_done();
}
