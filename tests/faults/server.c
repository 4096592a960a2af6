/*
 * Runs the command once for each line of standard input, in a fork. Under the sanitizers, starting
 * afresh would take most of the time.
 *
 * A line holds, each ended by a tab: the folder to run in, settings as NAME=VALUE, and the
 * arguments. Output goes to the files "stdout" and "stderr" there. The answer is a line with the
 * exit code, or minus the signal; "stopped PID" may come before it. With the setting QUICK=1, the
 * run ends without the search for leaks.
 */
#include <openssl/decoder.h>
#include <openssl/evp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

int __real_main(int count, char **words);
int __wrap_main(int count, char **words);

enum {
    MOST_WORDS = 32,
    CANNOT_START = 99
};

static void run(char *name, char *line)
{
    char *words[MOST_WORDS + 1] = {name};
    int count = 1;
    if (chdir(strtok(line, "\t")) != 0 || freopen("stdout", "w", stdout) == NULL ||
        freopen("stderr", "w", stderr) == NULL) {
        _exit(CANNOT_START);
    }
    for (char *word = NULL; (word = strtok(NULL, "\t\n")) != NULL && count < MOST_WORDS;) {
        if (count > 1 || strchr(word, '=') == NULL) {
            words[count++] = word;
        } else if (putenv(word) != 0) {
            _exit(CANNOT_START);
        }
    }
    const int code = __real_main(count, words);
    if (getenv("QUICK") != NULL) {
        _exit(code);
    }
    exit(code);
}

/* OpenSSL builds its tables of algorithms at first use. */
static void warm_up(void)
{
    EVP_MD_free(EVP_MD_fetch(NULL, "SHA256", NULL));
    EVP_CIPHER_free(EVP_CIPHER_fetch(NULL, "AES-256-GCM", NULL));
    EVP_KEYMGMT_free(EVP_KEYMGMT_fetch(NULL, "RSA", NULL));
    OSSL_DECODER_free(OSSL_DECODER_fetch(NULL, "RSA", NULL));
}

int __wrap_main(int count, char **words)
{
    (void)count;
    warm_up();
    static char line[4096];
    while (fgets(line, sizeof line, stdin) != NULL) {
        const pid_t child = fork();
        if (child == 0) {
            run(words[0], line);
        }
        int status = 0;
        do {
            if (child < 0 || waitpid(child, &status, WUNTRACED) != child) {
                return CANNOT_START;
            }
            if (WIFSTOPPED(status)) {
                (void)printf("stopped %ld\n", (long)child);
            } else {
                (void)printf("%d\n", WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status));
            }
            (void)fflush(stdout);
        } while (WIFSTOPPED(status));
    }
    return 0;
}
