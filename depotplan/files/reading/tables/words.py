"""The words that planners put in headings. To teach the reader a new word, add it here, without accents."""


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


SUPPLY = _words(
    "supply supplies sup offer resource ai si available availability availabilities avail stock inventory output "
    "production onhand oferta suministro disponibilidad disponible offre disponibilite angebot offerta aanbod pasokan "
    "persediaan arz disponibilidade estoque suprimento podaz запас запасы предложение наличие 供应量 产量 供給量 공급량"
)
CAPACITY = _words(
    "capacity capacities cap max maximum limit upper ub throughput capacidad capacidade capacite kapazitat capacita "
    "capaciteit kapasitas kapasite мощность мощности"
)
DEMAND = _words(
    "demand demanded dem wanted bj dj requirement required require req reqd need needed order ordered forecast "
    "consumption request requested demanda demande besoin nachfrage bedarf domanda vraag permintaan kebutuhan talep "
    "procura necessidade necesidad requerimiento popyt потребность потребности спрос 需求量 销量 需要量 수요량"
)
COST = _words(
    "cost rate freight price tariff tarif surcharge linehaul fare charge fee expense costo coste custo cout kosten "
    "transportkosten costi biaya maliyet frete flete koszt koszty тариф тарифы стоимость затраты"
)
DISTANCE = _words(
    "distance dist mile mileage mi km kilometre kilometer length distancia entfernung distanza afstand jarak"
)
TIME = _words("time hour hr minute duration leadtime transit")
FIXED = _words("fixed setup opening rent rental lease overhead fijo fixo fixe fixkosten")
HANDLING = _words("handling production prod variable processing manufacturing purchase purchasing making")
SHORTAGE = _words("shortage short penalty unmet stockout shortfall backorder lost")
MINIMUM = _words("min minimum lower lb least mandatory compulsory obligatory")
PROFIT = _words(
    "profit revenue margin contribution selling income earning benefit maximize maximise maximizar ganancia utilidad "
    "beneficio lucro gewinn deckungsbeitrag прибыль доход keuntungan laba"
)
TOTAL = _words(
    "total subtotal sum totale totaal summe gesamt suma soma somme итого всего сумма jumlah toplam overall average"
)
MOVED = _words(
    "shipped sent received delivered allocated assigned supplied transported produced inflow outflow actual inbound "
    "outbound shiped recieved made sold outgoing incoming enviado recibido recebido transportada transportado"
)
FLOW = _words(
    "shipment ship flow allocation decision solution plan assignment optimal optimum variables xij answer result "
    "changing delivery deliveries schedule asignacion solucion envio solucao alokasi solusi cozum план решение"
)
RESULT = _words(
    "excess unmet unused slack remaining used utilisation utilization lhs difference diff objective obj check shadow "
    "reduced allowable satisfied met fulfilled left leftover effective logical surplus spare penalty final original "
    "unsatisfied utilized utilised linking ui vj binary z minimize minimise"
)
QUANTITY = _words(
    "quantity quantities qty amount volume unit ton tonne pallet value rhs load truckload number cases "
    "cantidad quantidade quantite menge"
)
LATITUDE = _words("latitude lat latitud")
LONGITUDE = _words("longitude lon long lng longitud")
SPLIT = _words("product sku item commodity material period month week year quarter date day season grade")
ASIDE = _words(
    "note comment remark description manager phone address population sign relation operator constraint type category "
    "mode carrier zip zipcode postcode postal postalcode plz postleitzahl eircode email contact"
)
POSTCODE = _words("postcode postalcode postal post zip zipcode plz postleitzahl eircode cep pincode")
COUNTRY = _words("country pais pays")
REGION = _words("region state province county bundesland provincia estado canton")
OF_ADDRESS = _words("code codigo name iso ship to delivery or")

FROM = _words("from origin orig source src start tail sender shipper origen origem origine von desde sumber asal")
TO = _words("to destination dest dst sink end head target receiver destino nach hacia tujuan")
SOURCES = _words(
    "plant factory factories supplier mill mine farm producer refinery cannery manufacturer vendor quarry planta "
    "fabrica usine werk pabrik"
)
MIDDLES = _words("warehouse whse wh depot dc distribution facility facilities terminal port almacen lager gudang")
HUBS = _words("hub transshipment transhipment crossdock intermediate")
SINKS = _words(
    "town customer cust store shop market client retailer outlet consumer buyer dealer wholesaler cliente kunde"
)
PLACES = _words("city cities place location node point site region zone area centre center country state name id code")

FILLER = _words(
    "of per the by at for and in out each on with s no nr table matrix data input given net grand annual yearly "
    "monthly weekly daily shipping transport transportation trucking road route lane arc bound current today kg lb t "
    "eur usd gbp euro dollar retail regional hand side right estimated expected balance"
)
PERIODS = _words(
    "jan feb mar apr may jun jul aug sep sept oct nov dec january february march april june july august september "
    "october november december q mon tue wed thu fri monday tuesday wednesday thursday friday"
)

UNITS = _words("text name id code unit per t ton tonne kg lb km mi mile pallet cases pcs eur usd gbp")
LANE = _words("route lane arc link leg path")
ALTERNATIVE = _words("low high small large min max old new base current scenario option total all landed")
SYMBOLS = _words("ai si bj dj ui vj z mi hr lb ub")
IDENTIFYING = SPLIT | _words("id code no nr n number num index rank row line ref reference serial s sl sr")

KNOWN = frozenset().union(
    *(SUPPLY, CAPACITY, DEMAND, COST, DISTANCE, TIME, FIXED, HANDLING, SHORTAGE, MINIMUM, PROFIT, TOTAL, MOVED, FLOW),
    *(RESULT, QUANTITY, LATITUDE, LONGITUDE, SPLIT, ASIDE, FROM, TO, SOURCES, MIDDLES, HUBS, SINKS, PLACES, FILLER),
    {"status", "open"},
)
OFTEN_MISTYPED = _words(
    "supply demand capacity distance requirement required available availability production inventory destination "
    "customer warehouse factory origin latitude longitude minimum maximum handling shortage freight shipped received"
)
