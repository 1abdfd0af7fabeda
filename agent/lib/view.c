// SPDX-License-Identifier: GPL-2.0
/*
 * A request is one message of words, each ending in NUL: "text" or "json", and
 * then the user's. The reply is a struct reply, with the file if its code is 0.
 */
#include "agent/lib/view.h"

#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#define REQUEST_MAX 4096
#define WORDS_MAX 64
#define CLIENTS_MAX 32
#define TIMEOUT_SECONDS 60

/* Accounts of services: the system's, and those of systemd's DynamicUser. */
#define SYSTEM_UID_MAX 999
#define DYNAMIC_UID_MIN 61184
#define DYNAMIC_UID_MAX 65519

struct ler_view {
	int epoll, listener;
	uid_t owner;
	bool is_for_services;
	ler_view_show *show;
	void *arg;
	int clients[CLIENTS_MAX]; /* that have yet to ask, the oldest first */
	size_t count;
};

struct reply {
	int32_t code;
	uint8_t usage;
	char text[1024];
};

union one_fd {
	struct cmsghdr header;
	char room[CMSG_SPACE(sizeof(int))];
};

static socklen_t address_of(struct sockaddr_un *address, const char *program)
{
	*address = (struct sockaddr_un){ .sun_family = AF_UNIX };
	snprintf(address->sun_path + 1, sizeof(address->sun_path) - 1, "ler/%s",
		 program);
	return offsetof(struct sockaddr_un, sun_path) + 1 +
	       strlen(address->sun_path + 1);
}

static uid_t peer_uid(int fd)
{
	struct ucred peer;
	socklen_t len = sizeof(peer);

	if (getsockopt(fd, SOL_SOCKET, SO_PEERCRED, &peer, &len))
		return (uid_t)-1;
	return peer.uid;
}

/* Anybody can bind an abstract name, and the answer goes to a terminal. */
static bool is_trusted(uid_t uid)
{
	return uid <= SYSTEM_UID_MAX || uid == geteuid() ||
	       (uid >= DYNAMIC_UID_MIN && uid <= DYNAMIC_UID_MAX);
}

static int watch(struct ler_view *view, int fd)
{
	struct epoll_event event = { .events = EPOLLIN, .data.fd = fd };

	return epoll_ctl(view->epoll, EPOLL_CTL_ADD, fd, &event);
}

int ler_view_open(struct ler_view **result, const char *program,
		  ler_view_show *show, void *arg, struct ler_error *err)
{
	struct ler_view *view = malloc(sizeof(*view));
	struct sockaddr_un address;
	socklen_t len = address_of(&address, program);
	int code;

	if (!view)
		return ler_no_memory(err);
	*view = (struct ler_view){
		.epoll = epoll_create1(EPOLL_CLOEXEC),
		.listener = socket(
			AF_UNIX, SOCK_SEQPACKET | SOCK_NONBLOCK | SOCK_CLOEXEC,
			0),
		.owner = geteuid(),
		.is_for_services = strchr(program, '.'),
		.show = show,
		.arg = arg,
	};
	if (view->epoll >= 0 && view->listener >= 0 &&
	    !bind(view->listener, (struct sockaddr *)&address, len) &&
	    !listen(view->listener, CLIENTS_MAX) &&
	    !watch(view, view->listener)) {
		*result = view;
		return 0;
	}
	code = errno;
	ler_view_close(view);
	if (code == EADDRINUSE)
		return ler_fail(
			err, -code,
			"cannot answer lerctl: another process in this network namespace holds the socket @ler/%s",
			program);
	return ler_fail(err, -code, "cannot answer lerctl: %s", strerror(code));
}

static void drop_client(struct ler_view *view, size_t at)
{
	/* Closing is not enough while a child of the daemon has a copy. */
	epoll_ctl(view->epoll, EPOLL_CTL_DEL, view->clients[at], NULL);
	close(view->clients[at]);
	view->count--;
	memmove(view->clients + at, view->clients + at + 1,
		(view->count - at) * sizeof(view->clients[0]));
}

void ler_view_close(struct ler_view *view)
{
	if (!view)
		return;
	while (view->count)
		drop_client(view, 0);
	if (view->listener >= 0)
		close(view->listener);
	if (view->epoll >= 0)
		close(view->epoll);
	free(view);
}

int ler_view_fd(const struct ler_view *view)
{
	return view->epoll;
}

static void send_reply(int fd, int code, const struct ler_error *err, int file)
{
	struct reply reply;
	struct iovec part = { &reply, sizeof(reply) };
	struct msghdr msg = { .msg_iov = &part, .msg_iovlen = 1 };
	union one_fd control = {};

	memset(&reply, 0, sizeof(reply));
	reply.code = code;
	if (code) {
		reply.usage = err->usage;
		snprintf(reply.text, sizeof(reply.text), "%s", err->text);
	} else {
		control.header.cmsg_level = SOL_SOCKET;
		control.header.cmsg_type = SCM_RIGHTS;
		control.header.cmsg_len = CMSG_LEN(sizeof(file));
		memcpy(CMSG_DATA(&control.header), &file, sizeof(file));
		msg.msg_control = &control;
		msg.msg_controllen = sizeof(control);
	}
	sendmsg(fd, &msg, MSG_DONTWAIT | MSG_NOSIGNAL);
}

static int split(char *request, size_t len, struct ler_words *words,
		 struct ler_error *err)
{
	char *argv[WORDS_MAX];
	int argc = 0;

	if (len > REQUEST_MAX || request[len - 1])
		return ler_fail(err, -EPROTO, "the request is malformed");
	for (size_t at = 0; at < len; at += strlen(request + at) + 1) {
		if (argc == WORDS_MAX)
			return ler_fail(err, -E2BIG,
					"the request has too many words");
		argv[argc++] = request + at;
	}
	return ler_words_from_args(words, argc, argv, err);
}

static int render(struct ler_view *view, struct ler_words *words,
		  struct ler_printer *out)
{
	int fd, ret;

	out->json = ler_words_accept(words, "json");
	ret = out->json ? 0 : ler_words_expect(words, "text");
	if (ret)
		return ret;
	/* Messages quote this as the word before the first. */
	words->word[0] = (struct ler_word){ "show", strlen("show") };

	fd = memfd_create("view", MFD_CLOEXEC);
	out->file = fd < 0 ? NULL : fdopen(fd, "w");
	if (!out->file) {
		ret = -errno;
		if (fd >= 0)
			close(fd);
		return ler_fail(words->err, ret,
				"the daemon has no room for its answer: %s",
				strerror(-ret));
	}
	ret = view->show(out, words, view->arg);
	return ret < 0 ? ret : ler_print_flush(out, words->err);
}

/* Returns false if the client has not asked yet. */
static bool answer(struct ler_view *view, int fd)
{
	char request[REQUEST_MAX];
	ssize_t len = recv(fd, request, sizeof(request), MSG_TRUNC);
	struct ler_printer out = {};
	struct ler_words words = {};
	struct ler_error err = {};
	int ret;

	if (len <= 0)
		return !len || errno != EAGAIN;
	ret = split(request, len, &words, &err);
	if (!ret)
		ret = render(view, &words, &out);
	send_reply(fd, ret, &err, out.file ? fileno(out.file) : -1);
	if (out.file)
		fclose(out.file);
	ler_words_free(&words);
	return true;
}

static void admit(struct ler_view *view)
{
	int fd = accept4(view->listener, NULL, NULL,
			 SOCK_NONBLOCK | SOCK_CLOEXEC);
	struct ler_error err = {};
	uid_t uid;

	if (fd < 0)
		return;
	uid = peer_uid(fd);
	if (uid && uid != view->owner &&
	    !(view->is_for_services && is_trusted(uid))) {
		ler_fail(&err, -EPERM,
			 "only root and the daemon's own user may ask it");
		send_reply(fd, -EPERM, &err, -1);
		close(fd);
	} else if (answer(view, fd) || watch(view, fd)) {
		close(fd);
	} else {
		if (view->count == CLIENTS_MAX)
			drop_client(view, 0);
		view->clients[view->count++] = fd;
	}
}

/* One step at a time, so that the daemon's own work comes in between. */
void ler_view_serve(struct ler_view *view)
{
	struct epoll_event event;

	if (epoll_wait(view->epoll, &event, 1, 0) != 1)
		return;
	if (event.data.fd == view->listener) {
		admit(view);
		return;
	}
	for (size_t i = 0; i < view->count; i++)
		if (view->clients[i] == event.data.fd &&
		    answer(view, event.data.fd))
			drop_client(view, i);
}

bool ler_view_is_served(const char *program)
{
	int fd = socket(AF_UNIX, SOCK_SEQPACKET | SOCK_NONBLOCK | SOCK_CLOEXEC,
			0);
	struct sockaddr_un address;
	socklen_t len = address_of(&address, program);
	bool served;

	if (fd < 0)
		return false;
	served = !connect(fd, (struct sockaddr *)&address, len) &&
		 is_trusted(peer_uid(fd));
	close(fd);
	return served;
}

static int unanswered(const char *program, int code, struct ler_error *err)
{
	if (code == ECONNREFUSED)
		return ler_fail(err, -code,
				"%s is not running in this network namespace",
				program);
	if (code == EAGAIN)
		return ler_fail(err, -ETIMEDOUT,
				"%s did not answer within %d seconds", program,
				TIMEOUT_SECONDS);
	return ler_fail(err, -code, "%s did not answer: %s", program,
			strerror(code));
}

static int reach(int fd, const char *program, struct ler_error *err)
{
	struct timeval timeout = { .tv_sec = TIMEOUT_SECONDS };
	struct sockaddr_un address;
	socklen_t len = address_of(&address, program);

	if (setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &timeout,
		       sizeof(timeout)) ||
	    setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &timeout,
		       sizeof(timeout)) ||
	    connect(fd, (struct sockaddr *)&address, len))
		return unanswered(program, errno, err);
	if (!is_trusted(peer_uid(fd)))
		return ler_fail(
			err, -EPERM,
			"the socket of %s is held by user %u, which is neither yours nor a service's",
			program, peer_uid(fd));
	return 0;
}

/* Returns the length. */
static int join(char request[REQUEST_MAX], struct ler_words *words, bool json)
{
	size_t len = stpcpy(request, json ? "json" : "text") + 1 - request;

	while (ler_words_left(words)) {
		const char *word;
		int ret = ler_words_string(words, "a word", &word);

		if (ret)
			return ret;
		if (strlen(word) >= REQUEST_MAX - len)
			return ler_words_reject(words,
						"the command is too long");
		len = stpcpy(request + len, word) + 1 - request;
	}
	return (int)len;
}

/* Returns the file. */
static int receive(int fd, const char *program, struct ler_error *err)
{
	struct reply reply;
	union one_fd control;
	struct iovec part = { &reply, sizeof(reply) };
	struct msghdr msg = { .msg_iov = &part,
			      .msg_iovlen = 1,
			      .msg_control = &control,
			      .msg_controllen = sizeof(control) };
	int file = -1;
	ssize_t len;

	/* A refusal leaves the request unread, which is reported first. */
	do
		len = recvmsg(fd, &msg, MSG_CMSG_CLOEXEC);
	while (len < 0 && (errno == ECONNRESET || errno == EINTR));
	if (len <= 0)
		return unanswered(program, len ? errno : ECONNRESET, err);
	if (CMSG_FIRSTHDR(&msg) && control.header.cmsg_type == SCM_RIGHTS)
		memcpy(&file, CMSG_DATA(&control.header), sizeof(file));
	if (len == sizeof(reply) && !reply.code && file >= 0)
		return file;
	if (file >= 0)
		close(file);
	if (len != sizeof(reply) || reply.code >= 0)
		return unanswered(program, EPROTO, err);
	ler_fail(err, reply.code, "%.*s", (int)sizeof(reply.text), reply.text);
	err->usage = reply.usage;
	return reply.code;
}

static int copy(int file, const char *program, FILE *to, struct ler_error *err)
{
	char block[BUFSIZ];
	ssize_t len;

	for (off_t at = 0; (len = pread(file, block, sizeof(block), at)) > 0;
	     at += len)
		fwrite(block, 1, len, to);
	return len ? unanswered(program, errno, err) : 0;
}

int ler_view_ask(const char *program, struct ler_words *words,
		 struct ler_printer *out)
{
	char request[REQUEST_MAX];
	int len = join(request, words, out->json);
	int fd, file, ret;

	if (len < 0)
		return len;
	fd = socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0);
	if (fd < 0)
		return unanswered(program, errno, words->err);
	file = reach(fd, program, words->err);
	if (!file) {
		/* If the daemon has hung up already, its reply says why. */
		send(fd, request, len, MSG_NOSIGNAL);
		file = receive(fd, program, words->err);
	}
	close(fd);
	if (file < 0)
		return file;
	ret = copy(file, program, out->file, words->err);
	close(file);
	return ret;
}
