// SPDX-License-Identifier: GPL-2.0
/*
 * Asks ler-bgpd what "lerctl bgp show" asks. That waits a minute for each step,
 * and a scrape has ten seconds in all. So a child asks, and an alarm ends it.
 */
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "agent/cmd/lerctl/status.h"
#include "agent/lib/view.h"

#define PATIENCE_SECONDS 2

/* The word after @key in the line, or "". */
static const char *value_of(const struct ler_words *line, const char *key)
{
	for (size_t i = 0; i + 1 < line->count; i++)
		if (!strcmp(line->word[i].text, key))
			return line->word[i + 1].text;
	return "";
}

static bool read_number(const struct ler_words *line, const char *key,
			uint64_t *number)
{
	const char *text = value_of(line, key);
	char *end;

	*number = strtoull(text, &end, 10);
	return *text && !*end;
}

static bool read_peer(const struct ler_words *line,
		      struct status_bgp_peer *peer)
{
	snprintf(peer->address, sizeof(peer->address), "%s",
		 value_of(line, "peer"));
	peer->established = !strcmp(value_of(line, "state"), "established");
	return read_number(line, "as", &peer->as) &&
	       read_number(line, "seconds", &peer->seconds) &&
	       read_number(line, "prefixes", &peer->prefixes) &&
	       read_number(line, "sessions", &peer->sessions) &&
	       read_number(line, "updates", &peer->updates) &&
	       read_number(line, "malformed", &peer->malformed);
}

int status_parse_bgp(struct status_bgp *bgp, const struct ler_text *text)
{
	struct ler_error err;
	struct ler_words line;
	bool valid;
	int ret = 0;

	bgp->peer_count = 0;
	ler_words_from_text(&line, text, &err);
	valid = ler_words_read(&line) > 0 &&
		read_number(&line, "prefixes", &bgp->prefixes) &&
		read_number(&line, "installed", &bgp->installed);
	while (valid && (ret = ler_words_read(&line)) > 0)
		if (ler_words_accept(&line, "peer"))
			valid = bgp->peer_count < ARRAY_SIZE(bgp->peers) &&
				read_peer(&line,
					  &bgp->peers[bgp->peer_count++]);
	ler_words_free(&line);
	return valid && !ret ? 0 : -EPROTO;
}

static int ask_part(struct ler_printer *out, const char *part)
{
	struct ler_word word = { part, strlen(part) };
	struct ler_error err;
	struct ler_words words = { .err = &err, .word = &word, .count = 1 };

	return ler_view_ask("ler-bgpd", &words, out);
}

static enum status_answer ask_in_child(int file)
{
	struct ler_printer out = { .file = fdopen(file, "w") };
	sigset_t none;
	int ret;

	sigemptyset(&none);
	sigprocmask(SIG_SETMASK, &none, NULL);
	signal(SIGALRM, SIG_DFL);
	alarm(PATIENCE_SECONDS);
	if (!out.file)
		return STATUS_SILENT;
	ret = ask_part(&out, "summary") ?: ask_part(&out, "peers");
	if (ret == -ECONNREFUSED)
		return STATUS_AWAY;
	if (ret == -EPERM)
		return STATUS_REFUSED;
	return ret || fflush(out.file) ? STATUS_SILENT : STATUS_ANSWERED;
}

static int ask(struct status_bgp *bgp, int file)
{
	int status;
	pid_t pid;

	/* If our parent left it ignored, there would be no status to wait for. */
	signal(SIGCHLD, SIG_DFL);
	pid = fork();
	if (!pid)
		_exit(ask_in_child(file));
	if (pid < 0 || waitpid(pid, &status, 0) < 0)
		return -errno;
	bgp->answer = WIFEXITED(status) ? WEXITSTATUS(status) : STATUS_SILENT;
	return 0;
}

static int read_answer(struct status_bgp *bgp, int file, struct ler_error *err)
{
	struct ler_text text;
	int ret =
		ler_text_read(&text, CTL_FORMAT("/proc/self/fd/%d", file), err);

	if (ret)
		return ret;
	if (status_parse_bgp(bgp, &text))
		bgp->answer = STATUS_SILENT;
	ler_text_free(&text);
	return 0;
}

int status_ask_bgp(struct status_bgp *bgp, struct ler_error *err)
{
	int file = memfd_create("bgp", MFD_CLOEXEC);
	int ret = file < 0 ? -errno : ask(bgp, file);

	if (ret)
		ler_fail(err, ret, "cannot ask ler-bgpd: %s", strerror(-ret));
	else if (bgp->answer == STATUS_ANSWERED)
		ret = read_answer(bgp, file, err);
	if (file >= 0)
		close(file);
	return ret;
}
