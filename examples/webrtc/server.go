package main

import (
	"crypto/rand"
	"crypto/tls"
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"net/http"
	"net/netip"
	"net/url"
	"strconv"
	"sync"

	"github.com/pion/dtls/v3/pkg/crypto/selfsign"

	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/negotiate"
)

const maxBody = 256 << 10

//go:embed page
var assets embed.FS

var (
	errNoSession = errors.New("no such session")
	errFull      = errors.New("too many open sessions")
	errRequest   = errors.New("bad request")
)

// A server maps HTTP requests to sessions.
type server struct {
	config
	certificate tls.Certificate
	page        fs.FS

	mu       sync.Mutex
	sessions map[string]*session
}

func newServer(cfg config) (*server, error) {
	page, err := fs.Sub(assets, "page")
	if err != nil {
		return nil, err
	}
	certificate, err := selfsign.GenerateSelfSigned()
	return &server{config: cfg, certificate: certificate, page: page, sessions: map[string]*session{}}, err
}

func (s *server) handler() http.Handler {
	mux := http.NewServeMux()
	for _, path := range []string{"/{$}", "/page.js", "/page.css"} {
		mux.Handle("GET "+path, http.FileServerFS(s.page))
	}
	mux.HandleFunc("POST /sessions", func(w http.ResponseWriter, r *http.Request) { refuse(w, s.create(w, r)) })
	mux.Handle("PUT /sessions/{id}", s.inSession(answerOffer))
	mux.Handle("POST /sessions/{id}/offer", s.inSession(makeOffer))
	mux.Handle("PUT /sessions/{id}/answer", s.inSession(acceptAnswer))
	mux.Handle("GET /sessions/{id}", s.inSession(showReport))
	mux.Handle("DELETE /sessions/{id}", s.inSession(endSession))
	return sameOrigin(mux)
}

// sameOrigin keeps other sites out, also one whose name has been rebound to our address.
func sameOrigin(next http.Handler) http.Handler {
	return http.NewCrossOriginProtection().Handler(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		host := (&url.URL{Host: r.Host}).Hostname()
		if _, err := netip.ParseAddr(host); err != nil && host != "localhost" {
			http.Error(w, "use this server's IP address, or localhost", http.StatusForbidden)
			return
		}
		w.Header().Set("Content-Security-Policy", "default-src 'self'; frame-ancestors 'none'")
		w.Header().Set("X-Content-Type-Options", "nosniff")
		next.ServeHTTP(w, r)
	}))
}

func (s *server) inSession(serve func(*session, http.ResponseWriter, *http.Request) error) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		s.mu.Lock()
		found := s.sessions[r.PathValue("id")]
		s.mu.Unlock()
		if found == nil {
			refuse(w, errNoSession)
			return
		}
		found.touch()
		refuse(w, serve(found, w, r))
	})
}

// create starts a session from the peer's offer, or with ours if the body is empty.
func (s *server) create(w http.ResponseWriter, r *http.Request) error {
	body, err := readBody(w, r)
	if err != nil {
		return err
	}
	id := rand.Text()
	opened, err := s.open(id)
	if err != nil {
		return err
	}
	var ours *negotiate.Description
	if len(body) == 0 {
		ours, err = opened.offer()
	} else {
		ours, err = opened.answer(body)
	}
	if err != nil {
		opened.close()
		return err
	}
	w.Header().Set("Location", "/sessions/"+id)
	writeSDP(w, http.StatusCreated, ours)
	return nil
}

func (s *server) open(id string) (*session, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.sessions) >= s.maxSessions {
		return nil, errFull
	}
	opened, err := newSession(s.config, s.certificate, func() {
		s.mu.Lock()
		defer s.mu.Unlock()
		delete(s.sessions, id)
	})
	if err == nil {
		s.sessions[id] = opened
	}
	return opened, err
}

func (s *server) close() {
	s.mu.Lock()
	open := maps.Clone(s.sessions)
	s.mu.Unlock()
	for _, each := range open {
		each.close()
	}
}

func answerOffer(s *session, w http.ResponseWriter, r *http.Request) error {
	body, err := readBody(w, r)
	if err != nil {
		return err
	}
	answer, err := s.answer(body)
	if err == nil {
		writeSDP(w, http.StatusOK, answer)
	}
	return err
}

func makeOffer(s *session, w http.ResponseWriter, r *http.Request) error {
	edits, err := parseEdits(r.URL.Query())
	if err != nil {
		return err
	}
	offer, err := s.offer(edits...)
	if err == nil {
		writeSDP(w, http.StatusOK, offer)
	}
	return err
}

func parseEdits(query url.Values) (edits []negotiate.Edit, err error) {
	for _, text := range query["remove"] {
		index, err := strconv.Atoi(text)
		if err != nil {
			return nil, fmt.Errorf("%w: remove=%q is not the index of a stream", errRequest, text)
		}
		edits = append(edits, negotiate.Remove(index))
	}
	for _, text := range query["add"] {
		kind := mediatype.Kind(text)
		if kind != mediatype.Audio && kind != mediatype.Video {
			return nil, fmt.Errorf("%w: add=%q is neither audio nor video", errRequest, text)
		}
		edits = append(edits, negotiate.Add(kind))
	}
	return edits, nil
}

func acceptAnswer(s *session, w http.ResponseWriter, r *http.Request) error {
	body, err := readBody(w, r)
	if err != nil {
		return err
	}
	if err = s.accept(body); err == nil {
		w.WriteHeader(http.StatusNoContent)
	}
	return err
}

func showReport(s *session, w http.ResponseWriter, _ *http.Request) error {
	w.Header().Set("Content-Type", "application/json")
	logError("writing a report", json.NewEncoder(w).Encode(s.report()))
	return nil
}

func endSession(s *session, w http.ResponseWriter, _ *http.Request) error {
	s.close()
	w.WriteHeader(http.StatusNoContent)
	return nil
}

func readBody(w http.ResponseWriter, r *http.Request) ([]byte, error) {
	body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, maxBody))
	if err != nil {
		return nil, fmt.Errorf("%w: %w", errRequest, err)
	}
	return body, nil
}

func writeSDP(w http.ResponseWriter, status int, d *negotiate.Description) {
	w.Header().Set("Content-Type", "application/sdp")
	w.WriteHeader(status)
	_, err := w.Write(d.Bytes())
	logError("writing SDP", err)
}

// refuse replies with err, if there is one.
func refuse(w http.ResponseWriter, err error) {
	if err != nil {
		http.Error(w, err.Error(), statusOf(err))
	}
}

func statusOf(err error) int {
	switch {
	case errors.Is(err, errNoSession):
		return http.StatusNotFound
	case errors.Is(err, errFull):
		return http.StatusTooManyRequests
	case errors.Is(err, negotiate.ErrTooLarge), errors.As(err, new(*http.MaxBytesError)):
		return http.StatusRequestEntityTooLarge
	case errors.Is(err, negotiate.ErrOfferPending), errors.Is(err, negotiate.ErrNoOffer):
		return http.StatusConflict
	case errors.Is(err, errRequest), errors.As(err, new(*negotiate.Error)):
		return http.StatusBadRequest
	}
	return http.StatusInternalServerError
}
