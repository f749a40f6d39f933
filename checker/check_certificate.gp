\\ Checks the output of bsd_certificate with PARI/GP alone. It shares no code with the extension.
\\   CERTIFICATE=certificate.json gp -q -f checker/check_certificate.gp
\\ The file holds one certificate or several in a row. The exit status is 0 only if all are accepted.

default(debugmem, 0);
default(parisizemax, 2^32);

\\ JSON: an object becomes a Map and a list a vector. Only digits and signs ever reach eval.
skip() = while(at <= #text && text[at] <= 32, at++);
take(c) = skip(); at <= #text && text[at] == Vecsmall(c)[1] && at++;
span(keep) = my(from = at); while(at <= #text && keep(text[at]), at++); if(at == from, "", strchr(text[from..at - 1]));
json() = {
  my(items = List(), object = Map(), key, word);
  if(take("\""), word = span(c -> c != 34); at++; return(word));
  if(take("["), while(!take("]"), listput(~items, json()); take(",")); return(Vec(items)));
  if(take("{"), while(!take("}"), key = json(); take(":"); mapput(~object, key, json()); take(",")); return(object));
  word = span(c -> c >= 97 && c <= 122);
  if(word == "true" || word == "false", return(word == "true"));
  if(word != "" || (word = span(c -> vecsearch(Vecsmall("+-.0123456789Ee"), c))) == "", error("this is not JSON"));
  eval(word);
}

need(holds, what) = if(!holds, error(what));
get(object, path[..]) = for(i = 1, #path, object = mapget(object, path[i])); object;
fields(object, names[..]) = need(#object == #names, Str("expected the fields ", names)); [mapget(object, name) | name <- names];
ratio(x) = [numerator(x), denominator(x)];

\\ The newform's period lattice from every Manin symbol, as [x, y, z] in units of E's least periods.
\\ It is for conductors past ellweilcurve, and takes about half a minute at 500,000.
newform_lattice(E, N) = {
  localbitprec(64);
  my(an = ellan(E, 4 * N), G = Map(), periods = Map(), w = E.omega, integral, symbol, H);
  fordiv(N, Q, my(size = 2 << exponent(2 * Q), q = exp(-2 * Pi / Q), weight = 1., x = vector(size), y = x, roots = rootsof1(size));
    my(turn = powers(exp(Pi * I / Q), 2 * Q), chirp = vector(Q, j, turn[(j - 1)^2 % (2 * Q) + 1]));
    for(n = 1, 4 * Q, weight *= q; x[n % Q + 1] += an[n] * weight / n * chirp[n % Q + 1]);
    for(j = 0, Q - 1, y[j + 1] = y[-j % size + 1] = conj(chirp[j + 1]));
    x = fft(roots, x); y = fft(roots, y); x = fftinv(roots, vector(size, i, x[i] * y[i]));
    mapput(~G, Q, vecprod([-ellap(E, p) | p <- factor(Q)[,1]]) / size * vector(Q, k, x[k] * chirp[k])));
  G = [mapget(G, Q) | Q <- divisors(N)];
  my(widths = divisors(N), ruler = [w[1], abs(imag(w[2])) * if(E.disc < 0, 2, 1)] / 4);
  integral = ((u, v) -> my(Q = N / gcd(u, N)); G[vecsearch(widths, Q)][v * gcdext(u, Q)[1] % Q + 1]);
  symbol = ((u, v) -> integral(v, -u) - integral(u, v));
  fordiv(N, u, my(Q = N / u, back = symbol(u, 1));
    for(k = 0, Q - 1, my(v = k); while(gcd(u, v) > 1, v += Q);
      my(z = symbol(gcd(v, N), 1) + symbol(u, v) - back, e, point = round([real(z) / ruler[1], imag(z) / ruler[2]]~, &e));
      need(e < -5, "a closed path is not a period"); mapput(~periods, Vecrev(point)~, 1)));
  H = mathnf(matconcat(Vec(periods))) / 4;
  [H[2, 2], H[1, 2], H[1, 1]];
}

check_optimality(E, N, alone, witness, trusted) = {
  my(source = get(witness, "source"), neron = if(E.disc > 0, [1, 0, 1], [1/2, 1/2, 1]));
  need(trusted === if(source == "table", ["optimality"], []), "the list of trusted facts");
  if(alone, need(fields(witness, "source") === ["single curve"], "optimal"); return(""));
  need(#witness == 1 + (source == "computed"), "optimal");
  need(source == "table" || (source == "computed" && get(witness, "lattice") === apply(ratio, neron)), "optimal");
  if(N <= 5000, need(ellweilcurve(E)[2][1] == [1, 1], "optimal"); return(""));
  if(source == "table", return(", with optimality taken on trust"));
  need(newform_lattice(E, N) == neron, "optimal"); "";
}

\\ ellrank's bounds are unconditional once the cubic field's class group is certified.
check_descent(E, clz, isogenous, C) = {
  foreach(isogenous, F, need(ellrank(F)[2..3] == [0, 0], "the 2-Selmer group is larger than the torsion"));
  my(descent = get(C, "bsd_at_two", "descent"));
  if(clz,
    my([a, b] = fields(get(C, "twisting_primes_exist"), "a", "b"));
    need(ellminimalmodel(ellinit([0, a, 0, b, 0]))[1..5] == E[1..5], "the model with a point of order 2");
    need(!issquare(b) && !issquare(-b) && !issquare(-E.disc), "twisting_primes_exist");
    need(#isogenous == 2 && #elltors(isogenous[2])[2] == 1, "isogenous_curve");
    foreach([descent, get(C, "isogenous_curve")], w, need(fields(w, "selmer_rank", "dual_selmer_rank") === [1, 1], "the descent"));
    return);
  my([rank, form, D, bound] = fields(descent, "selmer_rank", "cubic_form", "field_discriminant", "minkowski_bound"));
  my(field = polredbest(elldivpol(E, 2)));
  need(rank === 0 && #form == 4 && poldisc(Pol(form)) == D && nfdisc(field) === D && nfisisom(field, Pol(form)), "the cubic field");
  need(bound === (sqrtint(abs(D)) + 1) * if(D > 0, 223, 283) \ 1000 && bnfcertify(bnfinit(field, 1)), "the class group");
}

check_twist(E, N, clz, twist) = {
  my([d, C] = fields(twist, "d", "conditions"), m = if(clz, 8, 4), signed = !clz && E.disc > 0);
  need(type(d) == "t_INT" && d != 0 && #C == 6 + signed, "the conditions on d");
  my(P = factor(abs(d))[,1]~, f = elldivpol(E, 2));
  need(d % m == 1 && fields(get(C, "one_mod_four"), "residue", "modulus") === [1, m], "one_mod_four");
  need(gcd(d, 3 * N) == 1 && fields(get(C, "coprime_to_3n"), "gcd") === [1], "coprime_to_3n");
  need(!signed || (d > 0 && #get(C, "sign") == 0), "sign");
  need([fields(w, "p", "symbol") | w <- get(C, "split_at_bad_primes", "primes")] === [[p, 1] | p <- factor(N)[,1]~, kronecker(d, p) == 1]
    && #get(C, "split_at_bad_primes", "primes") == omega(N), "split_at_bad_primes");
  need(issquarefree(d) && fields(get(C, "squarefree"), "primes") === [P], "squarefree");
  foreach(["twisting_primes", "ordinary"], name,
    need([fields(w, "p", "a_p") | w <- get(C, name, "primes")] === [[p, ellap(E, p)] | p <- P], name));
  foreach(P, p, need(ellap(E, p) % p, "ordinary");
    need(if(clz, p % 4 == 1 && valuation(ellcard(E, p), 2) == 1, polisirreducible(f * Mod(1, p))), "twisting_primes"));
  Str(", twist by ", d);
}

check(certificate) = {
  need([get(certificate, "format"), get(certificate, "version")] === ["bsd_twists certificate", 1], "this is not a certificate of version 1");
  my([a, N, D] = fields(get(certificate, "curve"), "ainvs", "conductor", "discriminant"), C = get(certificate, "conditions"));
  my(E = ellinit(a), red = ellglobalred(E), P = red[4][,1]~, torsion = elltors(E)[1], clz = torsion % 2 == 0);
  my([class, degrees] = ellisomat(E, 0, 1), components = if(E.disc > 0, 2, 1), counts = List(), notes);
  need(ellminimalmodel(E)[1..5] === a && [N, D] === [red[1], E.disc], "the curve");
  need(get(certificate, "branch") == if(clz, "CLZ", "Zhai") && #C == 10 + 2 * clz, "the branch");

  need(issquarefree(N) && [fields(w, "p", "ord_delta", "tamagawa") | w <- get(C, "semistable", "bad_primes")]
    === [[p, valuation(D, p), elllocalred(E, p)[4]] | p <- P], "semistable");
  need(#P > 1 && fields(get(C, "composite_conductor"), "primes") === [#P], "composite_conductor");
  need(abs(ellap(E, 3)) <= 2 && fields(get(C, "a3"), "a_3") === [ellap(E, 3)], "a3");
  my(rows = [fields(w, "degree", "p", "a_p") | w <- get(C, "no_odd_isogeny", "primes")]);
  need([w[1] | w <- rows] === [3, 5, 7] && gcd(vecprod(degrees[1,]), 105) == 1, "no_odd_isogeny");
  foreach(rows, w, my([l, p, t] = w); need(isprime(p) && p != l && N % p && t === ellap(E, p) && (p + 1 - t) % l, "no_odd_isogeny"));
  rows = [fields(w, "p", "q", "ord_delta") | w <- get(C, "ramified_prime", "pairs")];
  need([w[1] | w <- rows] === P, "ramified_prime");
  foreach(rows, w, my([p, q, v] = w); need(setsearch(P, q) && q != p && v === valuation(D, q) && v % p, "ramified_prime"));
  notes = check_optimality(E, N, #class == 1, get(C, "optimal"), get(certificate, "trusted"));

  my([exact, mid, radius, bound] = fields(get(C, "analytic_rank_zero"), "l_over_omega", "approximation", "error_bound", "denominator_bound"));
  my(L = exact[1] / exact[2], sha = L * torsion^2 / red[3]);
  forprime(p = 3, , if(N % p, listput(~counts, ellcard(E, p))); if(#counts == 16, break));
  need(bound === components * gcd(Vec(counts)) * if(clz, 16, 1) && radius > 0 && 2 * radius * bound < 1, "the error bound");
  need(L != 0 && exact === ratio(L) && abs(mid - L) <= radius && abs(elllseries(E, 1) / E.omega[1] / components - L) < 1e-15, "analytic_rank_zero");
  need(#nfroots(, elldivpol(E, 2)) == clz && fields(get(C, "two_torsion"), "order") === [1 + clz], "two_torsion");
  need(valuation(L, 2) == -clz && fields(get(C, "l_value_valuation"), "ord_2") === [-clz], "l_value_valuation");
  need(sha % 2 == 1 && fields(get(C, "bsd_at_two"), "analytic_sha", "torsion", "tamagawa_product", "descent")[1..3] === [sha, torsion, red[3]], "bsd_at_two");
  check_descent(E, clz, apply(ellinit, class), C);

  need([[get(t, "authors"), get(t, "preprint")] | t <- get(certificate, "theorems")] === [["Banwait, Huang", 0],
    ["Burungale, Skinner, Tian, Wan", 1], ["Castella and others", 1], ["Skinner, Urban", 0], ["Skinner", 0], ["Gross, Zagier, Kolyvagin", 0], ["Mazur", 0],
    ["Cesnavicius", 0], [if(clz, "Cai, Li, Zhai", "Zhai"), 0]], "the list of theorems");
  Str(a, if(mapisdefined(certificate, "twist"), check_twist(E, N, clz, get(certificate, "twist")), ""), notes);
}

reason(e) = if(errname(e) == "e_USER", component(e, 1)[1], "a witness is missing or malformed");

main() = {
  my(count = 0, rejected = 0, certificate);
  need(getenv("CERTIFICATE"), "set CERTIFICATE to the file's name");
  text = Vecsmall(strjoin(readstr(getenv("CERTIFICATE")), " "));
  at = if(#text >= 3 && text[1..3] == Vecsmall([239, 187, 191]), 4, 1);
  while(skip(); at <= #text, certificate = json(); count++;
    iferr(print("ACCEPTED ", check(certificate)), e, rejected++; print("REJECTED certificate ", count, ": ", reason(e))));
  need(count, "the file holds no certificate");
  rejected > 0;
}

quit(iferr(main(), e, print("ERROR ", if(errname(e) == "e_USER", reason(e), "the file cannot be read as JSON")); 2));
