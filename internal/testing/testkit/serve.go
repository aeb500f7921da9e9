package testkit

import (
	"net"
	"os"
	"os/exec"
	"strconv"
	"testing"
	"time"
)

// Serve starts a program that listens on a loopback port, and returns its address once it does. It ends with the test.
func Serve(tb testing.TB, command func(port string) []string, variables ...string) string {
	tb.Helper()
	free, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		tb.Fatal(err)
	}
	address := free.Addr().(*net.TCPAddr)
	_ = free.Close()
	words := command(strconv.Itoa(address.Port))
	server := exec.CommandContext(tb.Context(), words[0], words[1:]...)
	server.Env = append(os.Environ(), variables...)
	if err := server.Start(); err != nil {
		tb.Fatal(err)
	}
	tb.Cleanup(func() { _ = server.Wait() })
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(20 * time.Millisecond) {
		if connection, err := net.Dial("tcp", address.String()); err == nil {
			connection.Close()
			return address.String()
		}
	}
	tb.Fatalf("%v does not listen", words)
	return ""
}
