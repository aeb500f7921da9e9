package transport

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"io"
	"log"
	"net"
	"net/http"
	"time"

	"github.com/egoncheck/egoncheck/internal/text/say"
)

// Server is the listening side of serve and proxy.
type Server struct {
	Address string
	// Files holds the server's certificate, and the CA that clients' certificates must come from.
	Files Credentials
	// Unhurried leaves it to the client how long a call may take.
	Unhurried bool
	listener  net.Listener
}

// Listen opens the port and returns the base URL.
func (s *Server) Listen() (base string, err error) {
	settings, err := s.settings()
	if err != nil {
		return "", err
	}
	if s.listener, err = net.Listen("tcp", s.Address); err != nil {
		plain := say.That("%s is in use, or is no address of this machine; try another port, such as 127.0.0.1:8081", s.Address)
		return "", say.MendedBy(say.Errorf("%w; --listen sets another address", err), "listen", plain)
	}
	if settings == nil {
		return "http://" + s.listener.Addr().String(), nil
	}
	s.listener = tls.NewListener(s.listener, settings)
	return "https://" + s.listener.Addr().String(), nil
}

// IsLoopback reports whether only this machine can connect to the port that is open.
func (s *Server) IsLoopback() bool { return s.listener.Addr().(*net.TCPAddr).IP.IsLoopback() }

func (s *Server) settings() (settings *tls.Config, err error) {
	if s.Files.Cert == "" {
		if s.Files.Key != "" || s.Files.CA != "" {
			err = say.Errorf("--tls-key and --client-ca need --tls-cert, the server's own certificate")
		}
		return nil, err
	}
	certificate, err := LoadCertificate(s.Files)
	if err != nil {
		return nil, err
	}
	settings = &tls.Config{MinVersion: tls.VersionTLS12, Certificates: []tls.Certificate{*certificate}}
	if s.Files.CA != "" {
		settings.ClientAuth, settings.ClientCAs = tls.RequireAndVerifyClientCert, x509.NewCertPool()
		err = AddAuthorities(settings.ClientCAs, s.Files.CA)
	}
	return settings, err
}

// ErrStopped is the cause with which a request's context ends when the server no longer waits for it.
var ErrStopped = errors.New("the server was stopped")

// Serve serves until the context ends, and then lets the requests under way finish. Refused handshakes go to the log.
func (s *Server) Serve(ctx context.Context, handler http.Handler, errorLog io.Writer) error {
	// Windows gives a program five seconds once its window is closed, and the reports need some of them.
	const patience, grace = time.Minute, 3 * time.Second
	calls, cutOff := context.WithCancelCause(context.WithoutCancel(ctx))
	defer cutOff(ErrStopped)
	server := &http.Server{Handler: handler, ReadHeaderTimeout: patience, ErrorLog: log.New(errorLog, "", 0)}
	server.BaseContext = func(net.Listener) context.Context { return calls }
	if !s.Unhurried {
		server.ReadTimeout, server.WriteTimeout = patience, 2*patience
	}
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(s.listener) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}
	closing, cancel := context.WithTimeout(context.WithoutCancel(ctx), grace)
	defer cancel()
	if server.Shutdown(closing) != nil {
		cutOff(ErrStopped)
		return server.Close()
	}
	return nil
}
